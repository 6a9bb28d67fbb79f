#!/bin/sh
# Stands in for rsh, which gives the rest of its arguments to a shell on the machine.
machine=$1
shift
exec "$(dirname "$0")/hosts-on.sh" "$machine" sh -c "exec $*"
