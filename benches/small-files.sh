#!/bin/sh
# Times huff on small files: beside gzip on one of 4 KB and on a tree of 10,000, and on one thread beside two on
# 300 files of 200 KB.
#
#     benches/small-files.sh [HUFF]     default: target/release/huff
#
# Needs hyperfine. The files go under TMPDIR, so set that to choose a file system.
set -eu

huff=$(realpath "${1:-target/release/huff}")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# 100 folders of 100 files, each 4,096 bytes of lines like a web server's log.
seq -f 'tree/%g' 100 | xargs mkdir -p
awk 'BEGIN {
    srand(1)
    split("index login search cart about static/app.js api/items api/users", pages, " ")
    for (n = 0; n < 10000; n++) {
        text = ""
        while (length(text) < 4096)
            text = text sprintf("10.0.%d.%d [%02d:%02d:%02d] GET /%s 200 %d\n", rand() * 256, rand() * 256,
                rand() * 24, rand() * 60, rand() * 60, pages[1 + int(rand() * 8)], rand() * 50000)
        file = "tree/" (1 + int(n / 100)) "/" (n % 100) ".log"
        printf "%s", substr(text, 1, 4096) > file
        close(file)
    }
}'
cp tree/1/0.log one.log

hyperfine --shell=none --warmup 100 --runs 2000 --prepare 'rm -f one.log.huf one.log.gz' \
    -n 'huff, one file' "'$huff' one.log" \
    -n 'gzip -k, one file' 'gzip -k one.log'

hyperfine --shell=none --warmup 1 --runs 10 --prepare 'find tree -type f ! -name *.log -delete' \
    -n 'huff -r, 10,000 files' "'$huff' -r tree" \
    -n 'gzip -rk, 10,000 files' 'gzip -rk tree'

# gzip removes its sources without waiting for the disk.
find tree -type f ! -name '*.log' -delete
hyperfine --shell=none --runs 5 --prepare 'sh -c "rm -rf copy && cp -r tree copy && sync"' \
    -n 'huff -r --rm, 10,000 files' "'$huff' -r --rm copy" \
    -n 'gzip -r, 10,000 files' 'gzip -r copy'

mkdir plain
cat tree/*/*.log tree/*/*.log | head -c 60000000 | split -b 200000 - plain/
"$huff" -r --output-dir packed plain/.
for task in '-r --output-dir out plain/.' '-dr --output-dir out packed/.' '-tr packed'; do
    hyperfine --shell=none --warmup 2 --runs 15 --prepare 'sh -c "rm -rf out && sync"' \
        --parameter-list threads 1,2 -n "huff -T{threads} $task, 300 files" "'$huff' -T{threads} $task"
done
