//go:build unix

package main

// This file runs every block of code in the README and in docs. Each page has a folder
// of its own, with the samples in testdata, and its blocks run there in order.
//
//   - A go block that starts with "package main" is saved as main.go, for the page's own
//     commands to build.
//   - A page's other go blocks make one program. Those that start with "func" or "type"
//     are its declarations. The rest are its statements, which see ctx and the variables
//     of earlier blocks. They all run at the first of them.
//   - An sh block runs line by line, with "../milp" standing for this repository. A line
//     must succeed, unless it ends in a comment such as "# exit status 3".
//   - A text block is the output of the block before it. An ellipsis matches anything.
//   - A math block is not code.
//   - A block that cannot run here follows a line "<!-- not run: REASON -->".

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/milp/milp/backends/cpsat"
	"github.com/milp/milp/internal/testenv"
)

const (
	// blocksNotRun is counted, so that no block is left out unnoticed.
	blocksNotRun = 3
	// endOfBlock divides a program's output among its blocks.
	endOfBlock = "\f"
	// withTimeLimit goes before a command whose output the page does not show.
	withTimeLimit = `milp() { case $1 in solve|compare) command milp "$@" --time-limit 2;; *) command milp "$@";; esac; }; `
)

var (
	fence        = regexp.MustCompile("(?ms)^(<!-- not run: [^\n]+ -->\n)?```(\\w*)\n(.*?)^```$")
	exitComment  = regexp.MustCompile(`# exit status (\d)$`)
	buildCommand = regexp.MustCompile(`go (run \.|build)`)
)

type blockKind int

const (
	notRun blockKind = iota
	wholeProgram
	declarations
	statements
	commands
)

type block struct {
	kind blockKind
	line int
	code string
	// output is empty if the page shows none.
	output string
}

type page struct {
	path   string
	blocks []block
}

func TestEveryBlockOfTheManualRuns(t *testing.T) {
	testenv.Solvers(t)
	testenv.Require(t, cpsat.New())
	testenv.Program(t, "cbc")
	root, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	pages := readPages(t, root)
	skipped := 0
	for _, p := range pages {
		skipped += len(p.only(notRun))
	}
	if skipped != blocksNotRun {
		t.Errorf("%d blocks are marked as not run, and %d should be", skipped, blocksNotRun)
	}
	program := buildPages(t, root, pages)
	for _, p := range pages {
		t.Run(p.name(), func(t *testing.T) {
			t.Parallel()
			p.run(t, root, program)
		})
	}
}

func readPages(t *testing.T, root string) []page {
	paths, err := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	if err != nil || len(paths) == 0 {
		t.Fatal("no pages: ", err)
	}
	var pages []page
	for _, file := range append(paths, filepath.Join(root, "README.md")) {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		blocks, err := parseBlocks(string(text))
		if err != nil {
			t.Fatalf("%s: %v", file, err)
		}
		pages = append(pages, page{file, blocks})
	}
	return pages
}

func parseBlocks(text string) ([]block, error) {
	matches := fence.FindAllStringSubmatchIndex(text, -1)
	if strings.Count(text, "```") != 2*len(matches) {
		return nil, errors.New("a fence is indented, or not closed")
	}
	var blocks []block
	for _, at := range matches {
		isMarked := at[2] >= 0
		language := text[at[4]:at[5]]
		b := block{line: 1 + strings.Count(text[:at[6]], "\n"), code: text[at[6]:at[7]]}
		switch {
		case isMarked:
			b.kind = notRun
		case language == "go":
			b.kind = kindOfGo(b.code)
		case language == "sh":
			b.kind = commands
		case language == "math":
			continue
		case language == "text" && len(blocks) > 0 && blocks[len(blocks)-1].awaitsOutput():
			blocks[len(blocks)-1].output = b.code
			continue
		default:
			return nil, fmt.Errorf("line %d: a block must be go, sh, math, or the text that the block before it prints", b.line)
		}
		blocks = append(blocks, b)
	}
	return blocks, nil
}

func kindOfGo(code string) blockKind {
	switch first, _, _ := strings.Cut(code, " "); first {
	case "package":
		return wholeProgram
	case "func", "type":
		return declarations
	}
	return statements
}

func (b block) awaitsOutput() bool {
	return b.output == "" && (b.kind == statements || b.kind == commands)
}

// name is an identifier, for the page's package and its test.
func (p page) name() string {
	base := strings.TrimSuffix(filepath.Base(p.path), ".md")
	return strings.ReplaceAll(strings.ToLower(base), "-", "_")
}

func (p page) only(kind blockKind) []block {
	return slices.DeleteFunc(slices.Clone(p.blocks), func(b block) bool { return b.kind != kind })
}

// buildPages builds one program, which runs the statements of the page that its argument names.
func buildPages(t *testing.T, root string, pages []page) string {
	folder := t.TempDir()
	packages := importable(t, root)
	var imports, entries strings.Builder
	for _, p := range pages {
		writeFile(t, filepath.Join(folder, p.name(), "page.go"), p.source(packages))
		fmt.Fprintf(&imports, "import %q\n", "manual/"+p.name())
		fmt.Fprintf(&entries, "%q: %s.Run,\n", p.name(), p.name())
	}
	const dispatcher = "package main\nimport \"os\"\n%s\nfunc main() { map[string]func(){\n%s}[os.Args[1]]() }\n"
	writeFile(t, filepath.Join(folder, "main.go"), fmt.Sprintf(dispatcher, &imports, &entries))
	shell(t, root, folder, "go mod init manual && go work init . ../milp && go build -o program .")
	return filepath.Join(folder, "program")
}

// importable lists the packages that a block may use.
func importable(t *testing.T, root string) []string {
	ours := strings.Fields(shell(t, root, root, "go list ./model/... ./backends/... ./callbacks ./certificate/... ./compare ./formulations/..."))
	ours = slices.DeleteFunc(ours, func(p string) bool { return strings.Contains(p, "/internal/") })
	return append(ours, "context", "encoding/json", "errors", "fmt", "log", "math", "net/http", "net/http/httptest", "os", "strings", "testing", "time")
}

// source joins the page's declarations and statements into a package. Each block of
// statements opens a scope, so that it may declare a name again.
func (p page) source(packages []string) string {
	var code strings.Builder
	for _, b := range p.only(declarations) {
		fmt.Fprintf(&code, "//line %s:%d\n%s", p.path, b.line, b.code)
	}
	code.WriteString("func Run() {\nctx := context.Background()\n_ = ctx\n")
	for _, b := range p.only(statements) {
		fmt.Fprintf(&code, "{\n//line %s:%d\n%sfmt.Print(%q)\n", p.path, b.line, b.code, endOfBlock)
	}
	code.WriteString(strings.Repeat("}", 1+len(p.only(statements))))

	header := "package " + p.name() + "\n"
	for _, importPath := range packages {
		use := regexp.MustCompile(`\b` + path.Base(importPath) + `\.[A-Z]`)
		if use.MatchString(code.String()) {
			header += fmt.Sprintf("import %q\n", importPath)
		}
	}
	return header + code.String()
}

func (p page) run(t *testing.T, root, program string) {
	folder := t.TempDir()
	if err := os.CopyFS(filepath.Join(folder, "testdata"), os.DirFS(filepath.Join(root, "testdata"))); err != nil {
		t.Fatal(err)
	}
	var outputs []string // of the blocks of statements still to come
	awaitsBuild := false
	for _, b := range p.blocks {
		var got string
		switch b.kind {
		case wholeProgram:
			writeFile(t, filepath.Join(folder, "main.go"), b.code)
			awaitsBuild = true
		case statements:
			if outputs == nil {
				outputs = strings.Split(shell(t, root, folder, program+" "+p.name()), endOfBlock)
			}
			if len(outputs) < 2 {
				t.Fatalf("%s:%d: the program ended in this block", p.path, b.line)
			}
			got, outputs = outputs[0], outputs[1:]
		case commands:
			got = b.runCommands(t, root, folder)
			awaitsBuild = awaitsBuild && !buildCommand.MatchString(b.code)
		}
		if b.output != "" && !shows(b.output, got) {
			t.Errorf("%s:%d printed\n%s\nand the page shows\n%s", p.path, b.line, got, b.output)
		}
	}
	if awaitsBuild {
		t.Errorf("%s has a program that none of its commands builds", p.path)
	}
}

func (b block) runCommands(t *testing.T, root, folder string) string {
	var output strings.Builder
	for line := range strings.Lines(b.code) {
		if b.output == "" {
			line = withTimeLimit + line
		}
		output.WriteString(shell(t, root, folder, strings.TrimSpace(line)))
	}
	return output.String()
}

// shell runs a line in a folder, checks its exit status, and returns its standard output.
func shell(t *testing.T, root, folder, line string) string {
	t.Helper()
	want := 0
	if comment := exitComment.FindStringSubmatch(line); comment != nil {
		want, _ = strconv.Atoi(comment[1]) // it is one digit
	}
	var stderr strings.Builder
	command := exec.CommandContext(t.Context(), "sh", "-c", strings.ReplaceAll(line, "../milp", `"$REPOSITORY"`))
	command.Dir = folder
	command.Env = append(command.Environ(), "REPOSITORY="+root, "GOWORK=")
	command.Stderr = &stderr
	stdout, err := command.Output()
	if command.ProcessState.ExitCode() != want {
		t.Fatalf("%s: %v, and the exit status should be %d\n%s%s", strings.TrimPrefix(line, withTimeLimit), err, want, stdout, &stderr)
	}
	return string(stdout)
}

// shows reports whether some output is what a page shows, whatever their spacing.
func shows(shown, output string) bool {
	squeeze := func(s string) string { return strings.Join(strings.Fields(s), " ") }
	pattern := strings.ReplaceAll(regexp.QuoteMeta(squeeze(shown)), "…", ".*")
	return regexp.MustCompile("^" + pattern + "$").MatchString(squeeze(output))
}

func writeFile(t *testing.T, file, text string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(file), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}
