#!/bin/sh
# usage: hosts-on.sh MACHINE COMMAND...   Becomes the command, on a machine of hosts-network.sh.
exec nsenter --net="/run/netns/$1" unshare --uts sh -ec 'hostname "$0"; exec "$@"' "$@"
