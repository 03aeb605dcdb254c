#!/usr/bin/env bash
# Install legdiff as a user would, in empty environments outside the checkout, and run every
# command from another folder. One has the newest versions of the dependencies, and the other the
# lowest that are allowed. Run by `make test-install`.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# This builds the source distribution, and then the wheel from it.
"$checkout/.venv/bin/python" -m build --outdir "$scratch" "$checkout" >"$scratch/build.log" 2>&1 ||
    { cat "$scratch/build.log"; exit 1; }

run_commands() {
    legdiff --version
    legdiff --help
    legdiff verify muller-formula table-2 code-cross code-project code-sequence --out report
    test -s report/verification.html
    legdiff replay "$checkout/reports/proofs.json"
    legdiff check "supnorm(k,1) <= (k+1/2)^(5/2)/2" --for "k>=1"
    legdiff plan --order 2,0 --mu 7 --delta 1e-10
    legdiff plan --order 1,2 --mu 7 --delta 1e-10 --metric L2
    legdiff ref coefficient "exp(x)" 60 --digits 30
    legdiff test --examples 1
    legdiff diff plate.csv --order 2,0 -o curvature.csv --plot curvature.png
    test -s curvature.png
}

enter() {
    mkdir "$scratch/$1" && cd "$scratch/$1"
    cp "$checkout/examples/plate.csv" .
    "${PYTHON:-python3}" -m venv environment
    PATH=$PWD/environment/bin:$PATH
}

run_with_extras() {
    run_commands
    python -c "import legdiff, numpy, sys, xarray
assert legdiff.basis(100, numpy.ones(100_000))[-1, 4] == 4.5**0.5 and 'numba' in sys.modules
xarray.DataArray(numpy.arange(99.0).reshape(9, 11), dims=('y', 'x'), name='u').to_netcdf('field.nc')"
    legdiff diff field.nc --order 1,0 --json
}

# The last commit with no extras, and then the wheel with all of them.
newest() {
    # Older pips take a git URL only if it has a host.
    pip install -q --no-compile "git+file://localhost$checkout"
    run_commands
    printf 'CDF\005' >field.nc
    if legdiff diff field.nc --order 1,0 2>refusal; then return 1; fi
    grep -F 'pip install ".[formats]"' refusal

    pip uninstall -q -y legdiff
    pip install -q --no-compile "${wheel}[all]"
    for package in legdiff legdiff_verify legdiff_cli; do
        test -f environment/lib/python*/site-packages/$package/py.typed
    done
    run_with_extras
}

# Each requirement of the package and its extras at exactly its floor. The README's examples and the
# whole report's font are where old versions have failed.
lowest() {
    python - "$checkout/pyproject.toml" >floors.txt <<'PYTHON'
import sys, tomllib
with open(sys.argv[1], "rb") as file:
    project = tomllib.load(file)["project"]
extras = project["optional-dependencies"]
lists = [project["dependencies"], *(extras[name] for name in extras.keys() - {"dev", "bench"})]
for requirement in sum(lists, []):
    if not requirement.startswith("legdiff["):
        assert ">=" in requirement, f"{requirement} has no floor"
        print(requirement.replace(">=", "=="))
PYTHON
    pip install -q --no-compile --only-binary :all: -r floors.txt "${wheel}[all]" pytest
    run_with_extras
    pytest -q -p no:cacheprovider -k "(examples and README) or embedded_font" \
        "$checkout"/tests/{test_docs,verify/report/test_typeset}.py
}

export OPENBLAS_NUM_THREADS=1
unset PYTHONDONTWRITEBYTECODE # compile only the modules that are used, and each only once
wheel=$(echo "$scratch"/*.whl)
routes=(newest lowest)
if "${PYTHON:-python3}" -c "import sys; sys.exit(sys.version_info < (3, 13))"; then
    echo "The lowest versions are older than this Python, and are not tried. Use 3.11 or 3.12." >&2
    routes=(newest)
fi

jobs=()
for route in "${routes[@]}"; do
    (enter "$route"; "$route") >"$scratch/$route.log" 2>&1 &
    jobs+=($!)
done

status=0
for i in "${!routes[@]}"; do
    if wait "${jobs[i]}"; then
        echo "With the ${routes[i]} versions allowed, every command runs."
    else
        tail -n 40 "$scratch/${routes[i]}.log"
        echo "The install with the ${routes[i]} versions allowed failed." >&2
        status=1
    fi
done
exit $status
