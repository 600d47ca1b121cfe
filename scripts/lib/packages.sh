# shellcheck shell=bash
# Installs Debian packages that are missing.

say() { printf '\n== %s\n' "$*" >&2; }

die() {
  printf '%s: %s\n' "${0##*/}" "$*" >&2
  exit 1
}

is_debian() { command -v apt-get >/dev/null && grep -qx 'ID=debian' /etc/os-release; }

debian_release() { sed -n 's/^VERSION_CODENAME=//p' /etc/os-release; }

# Prints the mirrors that apt has for this release.
debian_mirrors() {
  # shellcheck disable=SC2016 # apt expands this.
  local query=(indextargets --format '$(REPO_URI)' "Release: $(debian_release)" 'Origin: Debian' 'Identifier: Packages')
  [[ -n $(apt-get "${query[@]}") ]] || quietly as_root apt-get update
  apt-get "${query[@]}" | sort -u
}

as_root() {
  if [[ $EUID == 0 ]]; then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    die "this needs root, and there is no sudo: $*"
  fi
}

# need_packages PACKAGE...: on other systems it only lists them, and CMake then names any that it cannot find.
need_packages() {
  if ! is_debian; then
    say "Not Debian, so nothing is installed. This step needs the equivalents of: $*"
    return
  fi
  local package missing=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  say "Installing ${missing[*]}"
  quietly as_root apt-get update
  quietly as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "${missing[@]}"
}

# quietly COMMAND...: shows the command's output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1) || die "$output"$'\n'"This command failed: $*"
}
