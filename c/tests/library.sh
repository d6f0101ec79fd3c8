#!/usr/bin/env bash
# Builds programs against the installed library, through pkg-config, and runs them.
. "$(dirname "$0")/common.sh"

export PKG_CONFIG_PATH=$prefix/lib/pkgconfig
version=$(pkg-config --modversion huff)
strict=(-pedantic-errors -Wall -Wextra -Werror -g)
read -ra shared <<<"$(pkg-config --cflags --libs huff) -Wl,-rpath,$prefix/lib"
read -ra static <<<"$(pkg-config --cflags --libs --static huff) -static"

cc -std=c99 "${strict[@]}" "$tests/api.c" "${shared[@]}" -o api
checked ./api "$version"
passed "C99, under valgrind"

c++ -std=c++11 "${strict[@]}" -x c++ "$tests/api.c" "${shared[@]}" -o api-c++
./api-c++ "$version"
passed "C++"

cc -std=c99 "${strict[@]}" "$tests/api.c" "${static[@]}" -o api-static
./api-static "$version"
passed "the static library"

diff <(nm --dynamic --defined-only --format=just-symbols "$prefix/lib/libhuff.so" | sort) \
    <(grep -oP 'huff_\w+(?=\()' "$prefix/include/huff.h" | sort)
passed "the library exports what the header declares, and no more"

sed -n '/^```c$/,/^```$/{/^```/!p}' "$tests/../../docs/c.md" >example.c
cc -std=c99 "${strict[@]}" example.c "${shared[@]}" -o example
checked ./example | grep -x 'so it goes'
HUFF_SIMD=abacus fails_with HUFF_SIMD ./example
passed "the example in the manual"
