#!/usr/bin/env bash
# Makes the reference of everything public from the headers' comments, in build/reference. It fails if a public name, an
# argument or a result has no comment.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
# shellcheck source=scripts/lib/packages.sh
source scripts/lib/packages.sh

need_packages doxygen
mkdir -p build
rm -rf build/reference
PYKNOS_PUBLIC_HEADERS=$(find include -name '*.hpp' -not -path '*/detail/*' | sort | xargs) doxygen docs/Doxyfile
echo "Open build/reference/index.html"
