#!/bin/sh
# Usage: build_debug_kernel.sh TREE JOBS
# Builds the debug kernel in TREE. The current folder has its configuration, as all.config, and the
# source package unless TREE has the source already.
set -eu
tree=$1

if [ ! -e "$tree/.config" ]; then
  mkdir -p "$tree"
  # Half of the source is for other machines and for graphics cards.
  dpkg-deb --fsys-tarfile linux-source-*.deb | tar -xO --wildcards './usr/src/linux-source-*.tar.*' |
    xz -dc -T0 | tar -x -C "$tree" --strip-components=1 --exclude='*/drivers/gpu/drm/*.[ch]' \
    --exclude='*/arch/*/boot/dts' --exclude='*/drivers/net/*/*.[ch]' --exclude='*/tools/testing'
  for driver in gspca uvc; do
    echo 'GCOV_PROFILE := y' >>"$tree/drivers/media/usb/$driver/Makefile"
  done
  make -s -C "$tree" "KCONFIG_ALLCONFIG=$PWD/all.config" allnoconfig
fi
make -s -C "$tree" -j "$2" bzImage modules

# These only serve another build of the kernel itself.
cd "$tree"
find . -name '*.o' ! -path './scripts/*' ! -path './tools/*' -delete
rm -f .tmp_vmlinux*
