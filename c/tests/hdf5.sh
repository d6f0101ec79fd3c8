#!/usr/bin/env bash
# Has the tools of HDF5 and netCDF load the installed filter.
. "$(dirname "$0")/common.sh"

export HDF5_PLUGIN_PATH=$prefix/lib/hdf5/plugin
id=48550
golden=$tests/golden/grid.nc

# What the golden file holds. Never change this or it: every later release must read it.
ncgen -k nc4 -o plain.nc <<CDL
netcdf grid {
dimensions: y = 50; x = 60;
variables: float heat(y, x);
data: heat = $(seq 0 2999 | awk '{ print $1 ^ 2 % 1009 / 8 }' | paste -sd,);
}
CDL

holds_the_grid() {
    # h5diff would call a dataset that it cannot read "not comparable", and succeed.
    diff <(h5dump -y -d heat -A 0 plain.nc | tail -n +2) <(h5dump -y -d heat -A 0 "$1" | tail -n +2)
    diff <(ncdump -n grid plain.nc) <(ncdump -n grid "$1")
}
stored_len() { h5dump -pH -d heat "$1" | grep -oP '^ *SIZE \K\d+'; }

if readelf --dynamic "$HDF5_PLUGIN_PATH"/* | grep 'NEEDED.*hdf5'; then exit 1; fi
passed "it links to no HDF5"

holds_the_grid "$golden"
# Attributes are left out, since h5dump itself reads out of bounds in those of netCDF.
checked h5dump -A 0 -d heat "$golden" >/dev/null
HDF5_PLUGIN_PATH=/nonexistent fails_with 'unable to print' h5dump "$golden"
passed "the golden file"

for parameters in 0 1,1 1,9; do
    checked h5repack -l heat:CHUNK=40x60 -f "heat:UD=$id,0,$parameters" plain.nc packed.nc
    holds_the_grid packed.nc
    test "$(stored_len packed.nc)" -lt "$(stored_len plain.nc)"
done
ncdump -hs packed.nc | grep -F "_Filter = \"$id,9\"" >/dev/null
h5repack -f NONE packed.nc unpacked.nc
HDF5_PLUGIN_PATH=/nonexistent holds_the_grid unpacked.nc
passed "h5repack, there and back"

nccopy -F "heat,$id,3" -c y/40,x/60 plain.nc copied.nc
holds_the_grid copied.nc
test "$(stored_len copied.nc)" -lt "$(stored_len plain.nc)"
passed "nccopy"

cp "$golden" damaged.nc
chunk=$(LC_ALL=C grep -obUaP '\xf7HUF' damaged.nc | awk -F: 'NR == 1 { print $1 }')
printf spoilt | dd of=damaged.nc bs=1 seek=$((chunk + 100)) conv=notrunc status=none
fails_with 'huff: damaged at byte' checked h5dump -A 0 -d heat --enable-error-stack damaged.nc
fails_with 'HDF error' ncdump damaged.nc
passed "damage"
