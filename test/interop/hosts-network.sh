#!/bin/sh
# Makes the machines m1 and m2, and keeps them until its input ends. Run it under unshare --net --mount.
# Launchers talk over the link `admin`, and ranks over `data`. Neither leads anywhere else.
set -eu
mount -t tmpfs none /run
printf '127.0.0.1 localhost\n10.8.0.1 m1\n10.8.0.2 m2\n' >/run/hosts
mount --bind /run/hosts /etc/hosts
ip netns add m1
ip netns add m2
for link in admin data; do ip link add $link netns m1 type veth peer name $link netns m2; done
for i in 1 2; do
  ip -n m$i address add 10.8.0.$i/24 dev admin
  ip -n m$i address add 10.9.0.$i/24 dev data
  for link in lo admin data; do ip -n m$i link set $link up; done
done
for i in 1 2; do
  until [ "$(ip -n m$i link show | grep -c 'state UP')" = 2 ]; do sleep 0.1; done
done
echo ready
read -r _ || true
