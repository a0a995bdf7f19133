"""Where things are: the packaged workspace, and a workspace's results."""

from pathlib import Path

RESULTS = Path("results")
LOGS = RESULTS / "logs"
PARTIAL = RESULTS / ".partial"
STAMPS = RESULTS / ".stamps"
STATE = Path(".snakemake/imubench")

# What `imubench init` copies, and with it what builds write.
TEMPLATE_FILES = ("Snakefile", "dvc.yaml", "params.yaml", "conf", "workflow")
OWN_FILES = (*TEMPLATE_FILES, "results", "dvc.lock", "dvc_plots", "mlflow.db", "mlruns")

PACKAGE = Path(__file__).parents[1]


def template() -> Path:
    """The folder with the Snakefile and conf/: inside a wheel, or the root of a checkout."""
    packaged = PACKAGE / "template"
    return packaged if packaged.is_dir() else PACKAGE.parents[1]


def packaged_conf() -> Path:
    return template() / "conf"


def conf_folders() -> list[Path]:
    """The workspace's own conf/, which wins, and the packaged one."""
    folders = dict.fromkeys(folder.resolve() for folder in (Path("conf"), packaged_conf()))
    return [folder for folder in folders if folder.is_dir()]


def log_of(output: str | Path) -> Path:
    return LOGS / f"{Path(output).relative_to(RESULTS).as_posix().lstrip('.')}.log"


def failure_of(output: str | Path) -> Path:
    """Holds the message of a job that failed in this build."""
    return log_of(output).with_suffix(".failed")
