//! Runs every example in the README, the manual and the help.
//!
//! Each page gets a folder of its own, with a copy of `problems/` and `themes/`.
//! - A block marked `file=NAME` is saved there under that name.
//! - A `toml` block with objectives must solve, unless it is marked `fails`.
//! - In a `console` block each `$ inpa` line is run by the shell. The lines under it must appear
//!   in its output, in order; `...` stands for anything. It must succeed, unless they show an error.

use super::*;

struct Block {
    /// The words after the opening fence.
    marks: Vec<String>,
    text: String,
}

impl Block {
    fn is(&self, mark: &str) -> bool {
        self.marks.iter().any(|own| own == mark)
    }

    fn file(&self) -> Option<&str> {
        self.marks.iter().find_map(|mark| mark.strip_prefix("file="))
    }
}

fn blocks(page: &str) -> Vec<Block> {
    let (mut blocks, mut lines) = (Vec::new(), page.lines());
    while let Some(opening) = lines.find(|line| line.trim_start().starts_with("```")) {
        let indent = opening.len() - opening.trim_start().len();
        let body = lines.by_ref().take_while(|line| line.trim() != "```");
        blocks.push(Block {
            marks: opening.trim_start()[3..].split_whitespace().map(String::from).collect(),
            text: body
                .map(|line| format!("{}\n", line.get(indent..).unwrap_or_default()))
                .collect(),
        });
    }
    blocks
}

fn files_in(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(checkout(folder)).into_iter().flatten().flatten();
    entries.map(|entry| entry.path()).filter(|path| path.is_file()).collect()
}

fn pages() -> Vec<(PathBuf, String)> {
    let paths = files_in("").into_iter().chain(files_in("docs"));
    let paths = paths.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    paths.map(|path| (path.clone(), fs::read_to_string(path).expect("a readable page"))).collect()
}

fn furnished() -> Desk {
    let desk = Desk::new();
    for folder in
        ["problems", "themes", ".local/share/man/man1", ".local/share/bash-completion/completions"]
    {
        fs::create_dir_all(desk.path(folder)).expect("a writable folder");
        for file in files_in(folder) {
            fs::copy(&file, desk.path(folder).join(file.file_name().expect("a name")))
                .expect("a copy");
        }
    }
    desk
}

/// What is wrong with one command line, given the lines that are shown under it.
fn fault_in_command(desk: &Desk, line: &str, shown: &[String]) -> Option<String> {
    let script = format!("inpa() {{ \"$INPA\" \"$@\"; }}; exec 2>&1; {line}");
    let reply = Reply::of(desk.command("sh").args(["-c", &script]).env("INPA", BINARY));
    // The workbench has tests of its own; here its options are checked.
    let succeeded = reply.status == 0 || reply.out.contains("needs a terminal") && shown.is_empty();
    let output = squeezed(&reply.out);
    let mut rest = output.iter();
    let missing = shown.iter().find(|wanted| !rest.any(|found| matches(wanted, found)));
    match missing {
        Some(wanted) => Some(format!("`{line}` does not print `{wanted}`, but:\n{}", reply.out)),
        None if succeeded == shown.iter().any(|line| line.starts_with("error")) => {
            Some(format!("`{line}` ends with status {}:\n{}", reply.status, reply.out))
        }
        None => None,
    }
}

fn matches(wanted: &str, found: &str) -> bool {
    match wanted.split_once("...").filter(|_| wanted != found) {
        Some((start, end)) => found.strip_prefix(start).is_some_and(|rest| {
            (0..=rest.len()).filter_map(|at| rest.get(at..)).any(|tail| matches(end, tail))
        }),
        None => wanted == found,
    }
}

/// The faults of a page, and how many of its examples were run.
fn faults_in_page(page: &str) -> (Vec<String>, usize) {
    let (desk, blocks) = (furnished(), blocks(page));
    let save =
        |block: &Block| block.file().into_iter().for_each(|name| desk.write(name, &block.text));
    // A data file may be shown after the problem that reads it.
    blocks.iter().rev().filter(|block| !block.is("toml")).for_each(save);
    let mut verdicts = Vec::new();
    for block in &blocks {
        save(block);
        if block.is("toml") && block.text.lines().any(|line| line.starts_with("[objectives]")) {
            desk.write("example-in-the-manual.toml", &block.text);
            let reply = desk.run("solve example-in-the-manual.toml");
            let wrong = (reply.status == 0) == block.is("fails");
            verdicts.push(
                wrong.then(|| format!("status {} for\n{}{}", reply.status, block.text, reply.err)),
            );
        }
        let session = if block.is("console") {
            format!("\n{}", block.text.replace("\\\n", ""))
        } else {
            String::new()
        };
        for exchange in session
            .split("\n$ ")
            .filter(|exchange| exchange.split_whitespace().next() == Some("inpa"))
        {
            let (line, shown) = exchange.split_once('\n').unwrap_or((exchange, ""));
            let shown: Vec<String> = squeezed(shown)
                .into_iter()
                .filter(|line| !["", "...", "…"].contains(&line.as_str()))
                .collect();
            verdicts.push(fault_in_command(&desk, line, &shown));
        }
    }
    let examples = verdicts.len();
    (verdicts.into_iter().flatten().collect(), examples)
}

#[test]
fn every_example_in_the_manual_runs_as_shown() {
    let (mut faults, mut examples) = (Vec::new(), 0);
    for (path, page) in pages() {
        let (own, run) = faults_in_page(&page);
        faults.extend(own.into_iter().map(|fault| format!("{}: {fault}", path.display())));
        examples += run;
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
    assert!(examples >= 20, "only {examples} examples were found");
}

#[test]
fn a_wrong_example_is_caught() {
    let page = "```console\n$ inpa check example-1\nis valid\n$ inpa solve nothing\n$ inpa --version\ninpa ...\n```\n\
                ```toml\n[objectives]\nf = { minimize = \"x\" }\n```\n";
    let (faults, examples) = faults_in_page(page);
    assert_eq!((faults.len(), examples), (3, 4), "{faults:?}");
}

#[test]
fn every_link_between_pages_leads_somewhere() {
    for (path, page) in pages() {
        let prose = page.split("```").step_by(2).collect::<String>();
        let targets = prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.is_empty() && !target.contains("://")) {
            assert!(path.with_file_name(target).exists(), "{}: {target}", path.display());
        }
    }
}

#[test]
fn every_example_in_the_help_runs() {
    let overview = Desk::new().text("--help");
    let listed = overview
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let commands: Vec<_> = listed
        .filter_map(|line| line.split_whitespace().next())
        .filter(|&name| name != "help")
        .collect();
    assert!(commands.len() >= 13);
    for command in commands.into_iter().chain([""]) {
        let desk = furnished();
        let help = desk.text(&format!("{command} --help"));
        let examples = help.lines().filter_map(|line| line.strip_prefix("  inpa"));
        for example in examples.filter_map(|rest| rest.split("   ").next()) {
            assert_eq!(fault_in_command(&desk, &format!("inpa{example}"), &[]), None);
        }
    }
}
