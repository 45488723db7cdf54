name: Set up ovcam
description: Installs ovcam and QEMU, caches the guest's kernel, and lets guests use KVM if the runner has it.
inputs:
  archive:
    description: The path or URL of the archive that scripts/archive makes.
    required: true
runs:
  using: composite
  steps:
    - name: Install ovcam and QEMU
      id: install
      shell: bash
      env:
        ARCHIVE: ${{ inputs.archive }}
      run: |
        as_root() { if ((EUID == 0)); then "$@"; else sudo "$@"; fi; }
        as_root apt-get update -qq
        as_root apt-get install -y -qq --no-install-recommends \
          binutils ca-certificates curl kmod qemu-system-x86 xz-utils zstd
        if [[ -e /dev/kvm && ! -w /dev/kvm ]]; then
          as_root chmod a+rw /dev/kvm
        fi
        mkdir -p "$RUNNER_TEMP/ovcam"
        if [[ $ARCHIVE == *://* ]]; then curl -fsSL "$ARCHIVE"; else cat "$ARCHIVE"; fi |
          tar -xz --strip-components=1 -C "$RUNNER_TEMP/ovcam"
        echo "$RUNNER_TEMP/ovcam/bin" >>"$GITHUB_PATH"
        # A newer kernel in the distribution gives another key, and so a new download.
        kernel=$(apt-cache show linux-image-amd64 linux-image-generic 2>/dev/null | sed -n 's/^Version: //p' | sort -V | tail -1)
        echo "kernel=$kernel" >>"$GITHUB_OUTPUT"
    - uses: actions/cache@v4
      with:
        path: ~/.cache/ovcam/kernel
        key: ovcam-kernel-${{ steps.install.outputs.kernel }}
    - name: Fetch the guest's kernel
      shell: bash
      run: ovcam kernel
