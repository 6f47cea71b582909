# -*- coding: utf-8 -*-
"""Start the course. The first start installs what it needs into the folder .venv.

python start.py [ARGS]           open lesson 00; ARGS go to JupyterLab
python start.py --test [ARGS]    run the main tests; ARGS go to pytest
python start.py --test --all     run every test
python start.py sirlib ARGS      run the instructor's command, such as handout, grade or mark
python start.py --ja ...         any of these in Japanese (日本語で使うには --ja を付けます)
"""

# Even Python 2 must get as far as the message in main(), so there are no f-strings in this file
# and the types are in comments.

import glob
import hashlib
import json
import os
import re
import shutil
import signal
import subprocess
import sys

OLDEST = (3, 11)
# What only one command needs: the word that asks for it, and its extra in pyproject.toml.
TEST_EXTRAS = {"--test": ["test"], "--all": ["browser", "site"]}
SIRLIB_EXTRAS = {"site": "site"}

WINDOWS = os.name == "nt"
ROOT = os.path.dirname(os.path.realpath(__file__))
VENV = os.path.join(ROOT, ".venv")
SCRIPTS = os.path.join(VENV, "Scripts" if WINDOWS else "bin")
PYTHON = os.path.join(SCRIPTS, "python.exe" if WINDOWS else "python")
RECORD = os.path.join(VENV, "course-record")
# Windows allows a path 259 characters, and the deepest file that is installed adds 162.
LONGEST_ROOT = 97

JAPANESE = "--ja" in sys.argv


def say(english, japanese):
    # type: (str, str) -> str
    """The course's catalogues cannot be read before it is installed."""
    return japanese if JAPANESE else english


def main(args):
    # type: (list[str]) -> int
    args = [word for word in args if word != "--ja"]
    if sys.version_info < OLDEST:
        sys.exit(too_old(args))
    if args in (["-h"], ["--help"]):
        print(__doc__.replace("python start.py", start_command()))
        return 0
    try:
        set_up(extras_for(args))
    except KeyboardInterrupt:
        sys.exit(
            say(
                "\nStopped. Start again to finish installing.",
                "\n中止しました。もう一度起動すると、インストールをやり直します。",
            )
        )
    except (OSError, ValueError) as error:  # venv refuses some folder names with a ValueError
        sys.exit(
            say(
                "Could not set up the course: %s\nClose JupyterLab if it is open, check that the "
                "course is in a folder of your own, and start again.",
                "教材の準備ができませんでした：%s\nJupyterLab が開いていれば閉じ、"
                "教材が自分のフォルダーにあることを確かめてから、もう一度起動してください。",
            )
            % error
        )
    if args[:1] == ["sirlib"]:  # -P: a folder called sirlib where the user stands is not ours
        os.environ["SIRLIB_COMMAND"] = start_command() + " sirlib"
        return hand_over(["-P", "-m"] + args + (["--ja"] if JAPANESE else []))
    os.chdir(ROOT)
    if "--test" in args:
        args.remove("--test")
        # loadfile keeps a notebook's cells together, in one kernel.
        return hand_over(["-m", "pytest", "-n", "auto", "--dist", "loadfile"] + args)
    return hand_over(["-m", "jupyterlab"] + lab_options(args) + args)


def too_old(args):
    # type: (list[str]) -> str
    problem = say(
        "This course needs Python %d.%d or newer, and this is Python %d.%d.\n",
        "この教材には Python %d.%d 以降が必要ですが、これは Python %d.%d です。\n",
    ) % (OLDEST + tuple(sys.version_info[:2]))
    if python_name():
        words = [start_command()] + [quoted(word) for word in args] + (["--ja"] if JAPANESE else [])
        return problem + say(
            "This computer has a newer one. Type: %s",
            "新しい版はインストール済みです。次のように入力してください：%s",
        ) % " ".join(words)
    return problem + say(
        "Install a newer one from https://www.python.org/downloads/ and start again.",
        "https://www.python.org/downloads/ から新しい版をインストールしてください。",
    )


def start_command():
    # type: () -> str
    """How this user runs start.py from the folder that they are in."""
    return (python_name() or quoted(sys.executable)) + " " + quoted(sys.argv[0])


def python_name():
    # type: () -> str | None
    """The first of the usual names that starts a new enough Python in this user's terminal."""
    question = ' -c "import sys; sys.exit(sys.version_info < %r)"' % (OLDEST,)
    with open(os.devnull, "r+b") as null:
        for name in ("py", "python") if WINDOWS else ("python3", "python"):
            if not subprocess.call(
                name + question, shell=True, stdin=null, stdout=null, stderr=null
            ):
                return name
    return None


def quoted(word):
    # type: (str) -> str
    """One argument for this system's terminal."""
    if re.match(r"[\w.:/\\-]+$" if WINDOWS else r"[\w.:/-]+$", word):
        return word
    return '"%s"' % word if WINDOWS else "'%s'" % word.replace("'", "'\\''")


def extras_for(args):
    # type: (list[str]) -> list[str]
    """The extras that this command needs, besides the course itself."""
    if args[:1] == ["sirlib"]:
        return [SIRLIB_EXTRAS[word] for word in args[1:2] if word in SIRLIB_EXTRAS]
    return [extra for word in args if "--test" in args for extra in TEST_EXTRAS.get(word, [])]


def set_up(extras):
    # type: (list[str]) -> None
    """Make .venv hold the course and these extras. When it already does, this needs no network."""
    project = read_project()
    listed = project["optional-dependencies"]
    record = usable_venv()
    install(record, "course", ["-e", "."] + listed["lab"], fingerprint(ROOT + ascii(project)))
    for name in extras:
        install(record, name, listed[name], fingerprint(repr(listed[name])))


def read_project():
    # type: () -> dict
    """The table [project] of pyproject.toml, which lists the packages."""
    import tomllib

    path = os.path.join(ROOT, "pyproject.toml")
    if not os.path.exists(path):
        sys.exit(
            say(
                "pyproject.toml is missing. Extract the whole of the course's ZIP file, "
                "and run the start.py that is inside its folder.",
                "pyproject.toml がありません。教材の ZIP ファイルをすべて展開し、"
                "そのフォルダーの中の start.py を実行してください。",
            )
        )
    try:
        return tomllib.loads(read(path))["project"]
    except tomllib.TOMLDecodeError as error:
        sys.exit(
            say(
                "pyproject.toml has a mistake: %s\nCorrect it, and start again.",
                "pyproject.toml に誤りがあります：%s\n直してから、もう一度起動してください。",
            )
            % error
        )


def usable_venv():
    # type: () -> dict
    """Make or remake .venv if need be, and give its record. One of the user's own is kept."""
    if not os.path.lexists(VENV):
        return make_venv()
    record = read_record()
    if record["made_by_start"] and os.path.realpath(VENV) == VENV:  # a link is the user's doing
        # An environment cannot be moved, and a first install that was cut short may have left
        # half a package.
        sound = record["place"] == fingerprint(ROOT) and record["installed"] and venv_works()
        return record if sound else make_venv()
    if not venv_works():
        sys.exit(
            say(
                "%s is not a working environment of Python %d.%d or newer. start.py did not make "
                "it, and has left it alone.\nRename it or move it away, and start again.",
                "%s は、Python %d.%d 以降の使える環境ではありません。start.py が作ったものでは"
                "ないため、変更していません。\n名前を変えるか別の場所に移して、もう一度起動してください。",
            )
            % ((VENV,) + OLDEST)
        )
    return record


def venv_works():
    # type: () -> bool
    check = "import os, sys; assert sys.version_info >= %r and os.path.samefile(sys.prefix, %a)"
    return succeeds("-c", check % (OLDEST, VENV))


def succeeds(*args):
    # type: (str) -> bool
    """Run .venv's Python silently."""
    try:
        return subprocess.run((PYTHON, "-I") + args, capture_output=True).returncode == 0
    except OSError:
        return False


def make_venv():
    # type: () -> dict
    """An empty environment. The record comes first and stays, so that a half-made one is ours."""
    import venv

    check_depth()
    record = {"made_by_start": True, "place": fingerprint(ROOT), "installed": {}}
    os.makedirs(VENV, exist_ok=True)
    write_record(record)
    for entry in list(os.scandir(VENV)):
        if entry.is_dir(follow_symlinks=False):
            shutil.rmtree(entry.path)
        elif entry.path != RECORD:
            os.remove(entry.path)
    venv.create(VENV, symlinks=not WINDOWS)
    return record


def check_depth():
    # type: () -> None
    if WINDOWS and len(ROOT) > LONGEST_ROOT and not long_paths_enabled():
        sys.exit(
            say(
                "Windows cannot install the course here, because the path is too long:\n%s\n"
                "Move this folder to a place with a path of at most %d characters, "
                "such as C:\\course, and start again.",
                "パスが長すぎるため、Windows ではこの場所にインストールできません：\n%s\n"
                "このフォルダーを、パスが %d 文字以内になる場所（C:\\course など）に移して、"
                "もう一度起動してください。",
            )
            % (ROOT, LONGEST_ROOT)
        )


def long_paths_enabled():
    # type: () -> bool
    if sys.platform != "win32":
        return True
    import winreg

    name = r"SYSTEM\CurrentControlSet\Control\FileSystem"
    try:
        with winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, name) as key:
            return winreg.QueryValueEx(key, "LongPathsEnabled")[0] == 1
    except OSError:
        return False


def install(record, name, packages, version):
    # type: (dict, str, list[str], str) -> None
    """Install one group of packages, unless the record says that this version of it is there."""
    if record["installed"].get(name) == version:
        return
    if not record["installed"]:
        check_depth()
    print(
        say(
            "Installing what is needed. This takes a few minutes, and only once.",
            "必要なものをインストールします。初回だけ、数分かかります。",
        )
    )
    sys.stdout.flush()
    if not (succeeds("-c", "import pip") or succeeds("-m", "ensurepip", "--default-pip")):
        sys.exit(
            say(
                "Python could not put its installer, pip, into the folder .venv.\n"
                "On Debian or Ubuntu, first run: sudo apt install python3-venv",
                "フォルダー .venv に、インストール用のプログラム pip を入れられませんでした。\n"
                "Debian や Ubuntu では、先に sudo apt install python3-venv を実行してください。",
            )
        )
    pip = [PYTHON, "-m", "pip", "install", "--disable-pip-version-check", "--no-input"]
    if subprocess.call(pip + packages, cwd=ROOT, env=environment()):
        sys.exit(
            say(
                "\nThe install did not finish; the lines above say why. "
                "Check your internet connection, and start again.",
                "\nインストールが完了しませんでした。理由は上に表示されています。"
                "インターネット接続を確かめて、もう一度起動してください。",
            )
        )
    record["installed"][name] = version
    write_record(record)


def read_record():
    # type: () -> dict
    """Whether start.py made .venv, for which folder, and which groups of packages are in it."""
    text = read(RECORD)
    try:
        return json.loads(text)
    except ValueError:
        pass
    # Earlier releases wrote a line for the place and one for the packages, also into a user's own
    # environment. Those that they made themselves were made with --clear.
    lines = text.split()
    return {
        "made_by_start": bool(lines) and " --clear " in read(os.path.join(VENV, "pyvenv.cfg")),
        "place": lines[0] if lines else "",
        "installed": {"course": lines[1]} if lines[1:] else {},
    }


def write_record(record):
    # type: (dict) -> None
    with open(RECORD, "w", encoding="ascii") as file:
        json.dump(record, file)


def read(path):
    # type: (str) -> str
    """A file's text, which is empty if there is no such file."""
    if not os.path.isfile(path):
        return ""
    with open(path, encoding="utf-8-sig", errors="replace") as file:
        return file.read()


def fingerprint(text):
    # type: (str) -> str
    return hashlib.sha256(os.fsencode(text)).hexdigest()


def lab_options(args):
    # type: (list[str]) -> list[str]
    """Show the whole course and open lesson 00, unless the user's own arguments say otherwise."""
    given = " ".join(args)
    options = []
    if "root_dir" not in given and "notebook-dir" not in given:
        options.append("--ServerApp.root_dir=" + ROOT)
        first = sorted(glob.glob("notebooks/ja/*.ipynb" if JAPANESE else "notebooks/*.ipynb"))[:1]
        if first and "default_url" not in given:
            options.append("--LabApp.default_url=/lab/tree/" + first[0].replace(os.sep, "/"))
    if JAPANESE:
        options.append("--LabApp.app_settings_dir=" + japanese_settings(VENV))
    return options


def japanese_settings(parent):
    # type: (str) -> str
    """A folder of defaults for JupyterLab, so that the user's own settings are left alone."""
    folder = os.path.join(parent, "jupyterlab-ja")
    os.makedirs(folder, exist_ok=True)
    with open(os.path.join(folder, "overrides.json"), "w", encoding="ascii") as file:
        file.write('{"@jupyterlab/translation-extension:plugin": {"locale": "ja_JP"}}')
    return folder


def environment():
    # type: () -> dict[str, str]
    """As if .venv were activated, with its kernel ahead of any other on this computer."""
    path = SCRIPTS + os.pathsep + os.environ.get("PATH", os.defpath)
    return dict(os.environ, PATH=path, VIRTUAL_ENV=VENV, JUPYTER_PREFER_ENV_PATH="1")


def hand_over(args):
    # type: (list[str]) -> int
    """Run .venv's Python in our place, so that Ctrl+C and the exit status are its own."""
    if not WINDOWS:
        os.execve(PYTHON, [PYTHON] + args, environment())
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call([PYTHON] + args, env=environment())


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
