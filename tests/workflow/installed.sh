#!/usr/bin/env bash
# Installs the last commit into a new environment outside the checkout, and uses it from there.
#
#   tests/workflow/installed.sh wheel    # needs `pip install build`
#   tests/workflow/installed.sh git
set -euo pipefail
checkout=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

git clone --quiet "$checkout" source
case ${1:-} in
  wheel) python3 -m build --outdir dist source && package=$(echo dist/*.whl) ;;
  git) package=git+file://$scratch/source ;;
  *) echo "Choose wheel or git." >&2 && exit 2 ;;
esac
python3 -m venv "new environment"
"new environment/bin/python" -m pip install --quiet --constraint source/constraints.txt "$package"
rm -rf source
export PATH="$scratch/new environment/bin:$PATH" IMUBENCH_CACHE=$scratch/cache
unset PYTHONPATH

mkdir "any folder"
cd "any folder"
imubench run --task shoulder --model forest model.forest.estimator.trees=5
grep -q '^shoulder,subjects,forest,' results/leaderboard.csv
grep -q '^shoulder,subjects,flagship,.*,published,' results/standings.csv

imubench init "../my study"
cd "../my study"
test -f profiles/default/config.yaml
printf 'tasks: [shoulder]\nmodels: [majority]\n' >params.yaml
dvc repro
snakemake --cores 8 2>&1 | tee ../printed
grep -q "Nothing to be done" ../printed
echo "The $1 installation works."
