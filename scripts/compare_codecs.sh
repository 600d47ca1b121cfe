#!/usr/bin/env bash
# Lindquist's comparison of codecs inside HPCG's solver (his Tables 4 to 8), as Markdown.
set -euo pipefail
export LC_ALL=C

size=${1:-64}
if (($# > 1)) || [[ ! $size =~ ^[0-9]+$ ]]; then
  echo "usage: [PYKNOS=PROGRAM] scripts/compare_codecs.sh [SIZE]    (a multiple of 8; the default is 64)" >&2
  [[ $size == -h || $size == --help ]] && exit 0
  exit 2
fi
program=${PYKNOS:-$(dirname "${BASH_SOURCE[0]}")/../build/openmp/bin/pyknos}
if ! command -v "$program" >/dev/null; then
  echo "compare_codecs.sh: there is no $program; scripts/run.sh builds it" >&2
  exit 1
fi

# The rows are swept in their own order, which leaves a second thread almost nothing to do.
export OMP_NUM_THREADS=${OMP_NUM_THREADS:-1} OMP_PROC_BIND=${OMP_PROC_BIND:-spread}

solve() { "$program" hpcg --json --order rows --size "$size" "$@"; }

# field JSON KEY
field() { sed -n "s/.*\"$2\": *\([-+.0-9e]*\).*/\1/p" <<<"$1"; }

# print_row JSON TITLE VECTORS
print_row() {
  awk -v title="$2" -v vectors="$3" -v base="$(field "$plain" seconds)" -v seconds="$(field "$1" seconds)" \
    -v scaled="$(field "$1" scaled_residual)" -v actual="$(field "$1" relative_residual)" \
    -v bytes="$(field "$1" bytes)" -v nnz="$(field "$1" nnz)" 'BEGIN {
      printf "| `%s` | %s | %.2f | %.2f | %.2e | %.2e | %.2f |\n",
        title, vectors, seconds, base / seconds, scaled, actual, bytes / nnz }'
}

# table TITLE: each times the plain format anew, since a machine's speed drifts.
table() {
  plain=$(solve --format plain)
  printf '\n### %s\n\n' "$1"
  echo '| Indices+values | Vectors | Seconds | Speed-up | Scaled residual | True residual | Bytes a nonzero |'
  echo '|---|---|--:|--:|--:|--:|--:|'
  print_row "$plain" plain double
}

# row FORMAT [VECTORS CODING [OPTION...]]: VECTORS is a list such as b,x. A breakdown is a result too.
row() {
  local options=(--format "$1") vectors=double json
  if (($# > 1)); then
    options+=(--vectors "${2//,/=$3,}=$3" "${@:4}")
    vectors="${2//,/, }: ${*:3}"
  fi
  if json=$(solve "${options[@]}"); then
    print_row "$json" "$1" "$vectors"
  else
    echo "| \`$1\` | $vectors | failed | | | | |"
  fi
}

echo "HPCG's problem on a grid of $size x $size x $size, after 50 iterations. Threads: $OMP_NUM_THREADS."

table "Vectors (Table 4)"
for kept in b,x,r,z,d,ad d b,x b,x,ad b,x,d b,x,d,ad b,x,d,ad,z b,x,d,z b,x,z; do row plain "$kept" single; done
row plain b,x,r,z,d,ad zfp --relative-error 1e-6
for bound in 1e-2 1e-6 1e-10; do row plain b,x,r,z,d,ad sz --relative-error "$bound"; done

table "Values (Table 5)"
for values in single 1bit sz:1 sz:2 zfp:32; do row "plain+$values"; done

table "Indices (Table 6)"
for indices in sz gamma delta huffman:{4,6,8,10,12} huffman-first:{4,8,16} opcode opcode-fit; do row "$indices"; done

table "Indices and values (Table 7)"
for format in {sz,gamma,delta}+sz {sz,gamma,delta}+single; do row "$format"; done

table "Indices, values and vectors (Table 8)"
for format in sz+sz gamma+single; do
  row "$format"
  for kept in b,x b,x,ad; do row "$format" "$kept" single; done
done

table "Other lossless formats"
for format in csr csr-du csr-vi csr-duvi tiled; do row "$format"; done
