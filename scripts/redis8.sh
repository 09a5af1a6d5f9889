#!/usr/bin/env bash
# Prints a command that starts Redis 8, for TEST_REDIS8_SERVER. On Debian 12, which ships Redis 7, it unpacks
# the server and the libraries of Debian 13 into .cache/redis8. It installs nothing and needs no root.
set -euo pipefail

if redis-server --version 2>/dev/null | grep -Eq ' v=([89]|[1-9][0-9])\.'; then
  command -v redis-server
  exit
fi

folder=$(cd "$(dirname "$0")/.." && pwd)/.cache/redis8
wrapper=$folder/redis-server

unpack() {
  local work=$folder/apt mirror libraries loader
  mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI)' 'Release: bookworm' 2>/dev/null | sed -n 1p) || true
  if [[ -z $mirror ]]; then
    echo 'This script needs Debian 12. Elsewhere, install Redis 8 and name its redis-server in TEST_REDIS8_SERVER.'
    exit 1
  fi
  rm -rf "$folder"
  mkdir -p "$work/lists/partial" "$work/debs"
  touch "$work/installed"
  echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror trixie main" >"$work/sources.list"
  cat >"$work/apt.conf" <<CONF
Dir::Etc::sourcelist "$work/sources.list";
Dir::Etc::sourceparts "-";
Dir::State::lists "$work/lists";
Dir::State::status "$work/installed";
Dir::Cache "$work";
CONF
  cd "$work/debs"
  apt-get -qq -c "$work/apt.conf" update
  apt-get -qq -c "$work/apt.conf" download redis-tools \
    libatomic1 libc6 libcap2 libgcc-s1 libjemalloc2 liblzf1 libssl3t64 libstdc++6 libsystemd0 libzstd1 zlib1g
  for package in *.deb; do dpkg-deb --extract "$package" "$folder/root"; done
  cd "$folder"
  rm -r "$work"

  # The server needs a newer glibc than the system's, so it runs under the loader that came with it.
  libraries=$(dirname "$(find root/usr/lib -name libc.so.6)")
  loader=$(find "$libraries" -name 'ld-linux*' -print -quit)
  cat >"$wrapper" <<WRAPPER
#!/bin/sh
here=\$(dirname "\$0")
exec "\$here/$loader" --library-path "\$here/$libraries" --argv0 redis-server "\$here/root/usr/bin/redis-check-rdb" "\$@"
WRAPPER
  chmod +x "$wrapper"
  "$wrapper" --version
}

"$wrapper" --version &>/dev/null || unpack >&2
echo "$wrapper"
