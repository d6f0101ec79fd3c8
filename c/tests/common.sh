# What the test scripts share. Each gets the prefix as its argument, and runs in a folder that it may fill.
set -Eeuo pipefail
trap 'echo "$BASH_SOURCE:$LINENO: failed: $BASH_COMMAND" >&2' ERR

prefix=$1
tests=$(dirname "$0")

checked() { valgrind -q --error-exitcode=99 --leak-check=full --show-possibly-lost=no "$@"; }
passed() { echo "$(basename "$0" .sh): $1"; }

# Runs a command, which must exit with status 1 and print a pattern.
fails_with() {
    local status=0
    "${@:2}" >failure.log 2>&1 || status=$?
    if [ $status != 1 ] || ! grep -q "$1" failure.log; then
        echo "expected '${*:2}' to fail with '$1', but its status was $status:" >&2
        tail failure.log >&2
        exit 1
    fi
}
