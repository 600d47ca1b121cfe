#!/usr/bin/env bash
# Lindquist's comparison of codecs inside HPCG's solver (his Tables 4 to 8), as Markdown.
set -euo pipefail
export LC_ALL=C

usage() {
  echo "usage: [PYKNOS=PROGRAM] scripts/compare_codecs.sh [--summary] [SIZE]" >&2
  echo "SIZE is a multiple of 8, by default 64. --summary times only the main codecs, but three times each." >&2
  exit "$1"
}

tables=all_tables rounds=1
if [[ ${1:-} == --summary ]]; then
  tables=summary rounds=3
  shift
fi
size=${1:-64}
[[ $size != -h && $size != --help ]] || usage 0
if (($# > 1)) || [[ ! $size =~ ^[0-9]+$ ]]; then usage 2; fi
program=${PYKNOS:-$(dirname "${BASH_SOURCE[0]}")/../build/openmp/bin/pyknos}
if ! command -v "$program" >/dev/null; then
  echo "compare_codecs.sh: there is no $program; scripts/run.sh builds it" >&2
  exit 1
fi

# The rows are swept in their own order, which leaves a second thread almost nothing to do.
export OMP_NUM_THREADS=${OMP_NUM_THREADS:-1} OMP_PROC_BIND=${OMP_PROC_BIND:-spread}

# solve FORMAT [VECTORS CODING [OPTION...]]: VECTORS is a list such as b,x.
solve() {
  local options=(--format "$1")
  (($# == 1)) || options+=(--vectors "${2//,/=$3,}=$3" "${@:4}")
  "$program" hpcg --json --order rows --size "$size" "${options[@]}"
}

# field JSON KEY
field() { sed -n "s/.*\"$2\": *\([-+.0-9e]*\).*/\1/p" <<<"$1"; }

median() { printf '%s\n' "$@" | sort -g | sed -n "$((($# + 1) / 2))p"; }

# print_row CASE JSON SECONDS PLAIN_SECONDS
print_row() {
  local format kept coding vectors=double
  read -r format kept coding <<<"$1"
  [[ -z $kept ]] || vectors="${kept//,/, }: $coding"
  if [[ -z $2 ]]; then
    echo "| \`$format\` | $vectors | failed | | | | |"
    return
  fi
  awk -v title="$format" -v vectors="$vectors" -v seconds="$3" -v base="$4" -v scaled="$(field "$2" scaled_residual)" \
    -v actual="$(field "$2" relative_residual)" -v bytes="$(field "$2" bytes)" -v nnz="$(field "$2" nnz)" 'BEGIN {
      printf "| `%s` | %s | %.2f | %.2f | %.2e | %.2e | %.2f |\n",
        title, vectors, seconds, base / seconds, scaled, actual, bytes / nnz }'
}

# table TITLE CASE...: a CASE is the arguments of `solve` in one word. The cases take turns with the plain format, since
# a machine's speed drifts. A breakdown is a result too.
table() {
  local cases=(plain "${@:2}") results=() times=() words i round
  for ((round = 0; round < rounds; ++round)); do
    for i in "${!cases[@]}"; do
      read -ra words <<<"${cases[i]}"
      results[i]=$(solve "${words[@]}") || { ((i > 0)) && results[i]=; }
      times[i]+=" $(field "${results[i]}" seconds)"
    done
  done
  printf '\n### %s\n\n' "$1"
  echo '| Indices+values | Vectors | Seconds | Speed-up | Scaled residual | True residual | Bytes per nonzero |'
  echo '|---|---|--:|--:|--:|--:|--:|'
  for i in "${!cases[@]}"; do
    read -ra words <<<"${times[i]}"
    times[i]=$(median "${words[@]:-0}")
    print_row "${cases[i]}" "${results[i]}" "${times[i]}" "${times[0]}"
  done
}

summary() {
  table "The main codecs" gamma+single sz+sz "sz+sz b,x,ad single" csr-vi tiled
}

all_tables() {
  local all=b,x,r,z,d,ad kept in_single=()
  for kept in $all d b,x b,x,ad b,x,d b,x,d,ad b,x,d,ad,z b,x,d,z b,x,z; do in_single+=("plain $kept single"); done
  table "Vectors (Table 4)" "${in_single[@]}" \
    "plain $all zfp --relative-error 1e-6" "plain $all sz --relative-error "{1e-2,1e-6,1e-10}
  table "Values (Table 5)" plain+{single,1bit,sz:1,sz:2,zfp:32}
  table "Indices (Table 6)" sz gamma delta huffman:{4,6,8,10,12} huffman-first:{4,8,16} opcode opcode-fit
  table "Indices and values (Table 7)" {sz,gamma,delta}+sz {sz,gamma,delta}+single
  table "Indices, values and vectors (Table 8)" {sz+sz,gamma+single}{""," b,x single"," b,x,ad single"}
  table "Other lossless formats" csr csr-du csr-vi csr-duvi tiled
}

echo "HPCG's problem on a grid of $size x $size x $size, after 50 iterations. Threads: $OMP_NUM_THREADS."
"$tables"
