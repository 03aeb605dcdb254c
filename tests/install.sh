#!/usr/bin/env bash
# Install legdiff as a user would, in empty environments outside the checkout, and run every
# command from another folder. The git route installs what is committed. Run by `make test-install`.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# This builds the source distribution, and then the wheel from it.
"$checkout/.venv/bin/python" -m build --outdir "$scratch" "$checkout" >"$scratch/build.log" 2>&1 ||
    { cat "$scratch/build.log"; exit 1; }

run_commands() {
    legdiff --version
    legdiff verify muller-formula table-2 code-cross code-project code-sequence --out report
    test -s report/verification.html
    legdiff check "supnorm(k,1) <= (k+1/2)^(5/2)/2" --for "k>=1"
    legdiff plan --order 2,0 --mu 7 --delta 1e-10
    legdiff ref coefficient "exp(x)" 60 --digits 30
    legdiff test --examples 1
    legdiff diff plate.csv --order 2,0 -o curvature.csv --plot curvature.png
    test -s curvature.png
}

try_route() {
    local name=$1 url=$2
    mkdir "$scratch/$name" && cd "$scratch/$name"
    cp "$checkout/examples/plate.csv" .
    "${PYTHON:-python3}" -m venv environment
    PATH=$PWD/environment/bin:$PATH

    pip install -q --no-compile "$url"
    for package in legdiff legdiff_verify legdiff_cli; do
        test -f environment/lib/python*/site-packages/$package/py.typed
    done
    run_commands
    printf 'CDF\001' >field.nc
    if legdiff diff field.nc --order 1,0 2>refusal; then return 1; fi
    grep -F 'pip install ".[formats]"' refusal

    pip install -q --no-compile "legdiff[all] @ $url"
    run_commands
    python -c "import numba, numpy, xarray
xarray.DataArray(numpy.arange(99.0).reshape(9, 11), dims=('y', 'x'), name='u').to_netcdf('field.nc')"
    legdiff diff field.nc --order 1,0 --json
}

export OPENBLAS_NUM_THREADS=1
unset PYTHONDONTWRITEBYTECODE # compile only the modules that are used, and each only once
try_route wheel "file://$(echo "$scratch"/*.whl)" >"$scratch/wheel.log" 2>&1 &
wheel=$!
# Older pips take "name @ URL" only if the URL has a host.
try_route git "git+file://localhost$checkout" >"$scratch/git.log" 2>&1 &
git=$!

status=0
for name in wheel git; do
    if wait "${!name}"; then
        echo "Installed from $name, without and with the extras: every command runs."
    else
        tail -n 40 "$scratch/$name.log"
        echo "The install from $name failed." >&2
        status=1
    fi
done
exit $status
