#!/bin/sh
# Usage: download.sh kernel | download.sh headers RELEASE | download.sh source [SERIES]
# Downloads the distribution's packages into the current folder, without root.
set -eu

case $1 in
  kernel)
    wanted='linux-image-amd64 linux-image-generic' # Debian's name, then Ubuntu's
    parts='^linux-(image|binary|base|modules|modules-extra)-[0-9]'
    ;;
  headers)
    wanted=linux-headers-$2
    parts='^linux-(headers|kbuild|base)-[0-9]'
    ;;
  source)
    wanted=linux-source${2:+-$2}
    parts='^linux-source-[0-9]'
    ;;
esac

download() {
  for name in $wanted; do
    packages=$(apt-cache -c apt.conf depends --recurse --important "$name" 2>/dev/null |
      grep -E "$parts" | grep -v -e -unsigned) || continue
    # shellcheck disable=SC2086 # a word for each package
    apt-get -c apt.conf -qq download $packages
    return
  done
  echo "apt knows no package called ${wanted%% *}" >&2
  return 1
}

cat >apt.conf <<END
APT::Sandbox::User "$(id -un 2>/dev/null || echo root)";
Acquire::Retries "2";
END
download 2>/dev/null && exit

# The system's package lists are empty or stale, and only root may update them. So get our own.
rm -f ./*.deb
mkdir -p lists/partial cache
cat >>apt.conf <<END
Dir::State::Lists "$PWD/lists";
Dir::Cache "$PWD/cache";
Acquire::Languages "none";
#clear APT::Update::Pre-Invoke;
#clear APT::Update::Post-Invoke;
#clear APT::Update::Post-Invoke-Success;
END
apt-get -c apt.conf -qq update || true # one broken source must not hide the others
download
