//! Runs the real binary in a folder of its own.

use std::{
    fs,
    io::Write,
    path::{MAIN_SEPARATOR, Path, PathBuf},
    process::{Command, Output, Stdio},
};

/// A temporary folder, which is also the program's working folder and home.
pub struct Sandbox {
    program: PathBuf,
    folder: tempfile::TempDir,
}

/// What a finished run printed.
#[derive(Debug)]
pub struct Run {
    /// `None` if a signal ended it.
    pub exit: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn new(program: impl Into<PathBuf>) -> Self {
        // On macOS the temporary folder is behind a link, and on Windows it may have a short name.
        let parent = resolint_system::files::real_path(&std::env::temp_dir()).unwrap();
        Self { program: program.into(), folder: tempfile::tempdir_in(parent).unwrap() }
    }

    pub fn root(&self) -> &Path {
        self.folder.path()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root().join(name.replace('/', std::path::MAIN_SEPARATOR_STR))
    }

    /// Also makes the folders on the way.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.path(name)).unwrap()).into_owned()
    }

    /// The files that a run has staged in this folder and not removed.
    pub fn hidden_files(&self) -> Vec<String> {
        let names =
            fs::read_dir(self.root()).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
        names.filter(|name| name.starts_with(".resolint-")).collect()
    }

    /// Has a shell run `script`, in which `"$0"` is the program.
    pub fn run_in_shell(&self, script: &str) -> Run {
        let mut command = Command::new("sh");
        command.current_dir(self.root()).env("HOME", self.root()).env_remove("XDG_CONFIG_HOME");
        Run::of(command.args(["-c", script]).arg(&self.program), b"")
    }

    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.env("APPDATA", self.path(".config"));
        command.current_dir(self.root()).env("HOME", self.root()).env_remove("XDG_CONFIG_HOME");
        command
    }

    /// The arguments are split at blanks.
    pub fn run(&self, arguments: &str) -> Run {
        self.run_with_input(arguments, b"")
    }

    pub fn run_with_input(&self, arguments: &str, input: &[u8]) -> Run {
        let mut command = self.command();
        command.args(arguments.split_whitespace());
        Run::of(&mut command, input)
    }
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self { exit: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }
}

impl Run {
    #[track_caller]
    pub fn of(command: &mut Command, input: &[u8]) -> Self {
        let spawned = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
        let mut child =
            spawned.unwrap_or_else(|error| panic!("cannot run {:?}: {error}", command.get_program()));
        let mut stdin = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            // The program need not read all of it.
            scope.spawn(move || stdin.write_all(input).ok());
            child.wait_with_output().unwrap()
        });
        Self::from(output)
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.exit, Some(code), "\n{}\n{}", self.stdout, self.stderr);
        self
    }

    /// Asserts that one of the two streams holds `text`, in which `/` also stands for the separator of Windows.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(
            [&self.stdout, &self.stderr]
                .iter()
                .any(|said| said.contains(text) || said.replace(MAIN_SEPARATOR, "/").contains(text)),
            "no {text:?} in\n{}\n{}",
            self.stdout,
            self.stderr
        );
        self
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|error| panic!("{error} in\n{}\n{}", self.stdout, self.stderr))
    }
}
