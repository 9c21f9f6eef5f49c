#!/usr/bin/env bash
# Installs the last commit in each supported way, outside the checkout, and runs it.
# Usage: bash tools/check_installs.sh [clone] [wheel] [git] [kit]     (default: all four)
# Needs Linux, the network and 3 GB under TMPDIR. PYTHON chooses the interpreter.
set -euo pipefail
repository=$(cd "$(dirname "$0")/.." && pwd)
python=${PYTHON:-python3}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
chmod 755 "$work"
export QT_QPA_PLATFORM=offscreen SAE_WORKBENCH_HOME=$work/settings

checkout="$work/my checkout"
git clone --quiet "$repository" "$checkout"
cp "$checkout/data/mu284.csv" "$work"
cd "$work"
compare=(compare mu284.csv --y RMT85 --x P85 --domain REG --n 60 --replicates 200 --csv)

pip_install_and_run() {
    "$python" -m venv --clear installed
    installed/bin/pip install --quiet --only-binary :all: "$1"
    installed/bin/pip check
    for folder in sae_engine/data sae_gui/resources; do
        diff -r -x __pycache__ "$checkout/${folder#*/}" installed/lib/*/site-packages/"$folder"
    done
    installed/bin/sae-workbench --self-test
    installed/bin/sae "${compare[@]}" | grep -c srswor
}

check_clone() {
    "$python" "$checkout/main.py" --self-test
    "$checkout/.venv/bin/sae" "${compare[@]}" | grep -c srswor
    PATH="$(dirname "$(command -v "$python")"):$PATH" bash "$checkout/.ci/run"
    test -z "$(git -C "$checkout" status --porcelain)"
}

check_wheel() {
    "$python" -m pip wheel --quiet --no-deps --wheel-dir wheel "$checkout"
    pip_install_and_run wheel/*.whl
}

check_git() {
    pip_install_and_run "git+file://$repository"
}

# Runs a command with no network, as an ordinary user who has only the system's Python.
offline() {
    local isolate=(unshare --map-current-user --net)
    ((EUID)) || isolate=(unshare --net setpriv --reuid nobody --regid nogroup --clear-groups)
    "${isolate[@]}" env -i PATH=/usr/bin:/bin HOME="$work/home é" QT_QPA_PLATFORM=offscreen "$@"
}

check_kit() {
    local version kit
    version=$(/usr/bin/python3 -c 'import sys; print("3.%d" % sys.version_info.minor)')
    kit=$("$python" "$checkout/tools/build_kit.py" linux --python "$version")
    du -h "$kit"
    unzip -q "$kit" -d "जिला office (1)"
    mkdir -m 777 "home é"
    offline "जिला office (1)"/*/sae-workbench.sh --self-test
    mv "जिला office (1)"/* moved
    offline moved/sae-workbench.sh --self-test
    offline moved/sae "${compare[@]}" | grep -c srswor
    offline moved/sae example households --save "home é/survey.sae" >/dev/null
    offline moved/sae-workbench.sh "home é/survey.sae" --bulletin "home é/b.pdf" --language hi
    grep -ac NotoSansDevanagari "home é/b.pdf"
}

(($#)) || set -- clone wheel git kit
for way; do
    echo "==== $way"
    "check_$way"
    echo "==== $way: passed"
done
