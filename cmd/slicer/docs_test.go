package main

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"
)

// shellBlock is one ```sh block of a manual page.
type shellBlock struct {
	line int
	text string
}

func shellBlocks(markdown string) []shellBlock {
	var blocks []shellBlock
	for _, at := range regexp.MustCompile("(?ms)^ *```(?:sh|bash)\r?\n(.*?)^ *```").FindAllStringSubmatchIndex(markdown, -1) {
		blocks = append(blocks, shellBlock{1 + strings.Count(markdown[:at[0]], "\n"), markdown[at[2]:at[3]]})
	}
	return blocks
}

// TestDocs runs the ```sh blocks of each page in order, in one scratch copy of
// the repository for each page, as a reader who follows it would.
func TestDocs(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil || testing.Short() {
		t.Skip("needs bash, and is not short")
	}
	root := repositoryRoot(t)
	ran := 0
	for _, page := range manualPages(t, root) {
		markdown, err := os.ReadFile(filepath.Join(root, page))
		if err != nil {
			t.Fatal(err)
		}
		blocks := shellBlocks(string(markdown))
		if len(blocks) == 0 {
			continue
		}
		ran++
		t.Run(page, func(t *testing.T) {
			t.Parallel()
			dir := copyRepository(t, root)
			for _, block := range blocks {
				runBlock(t, dir, block)
			}
		})
	}
	if ran == 0 {
		t.Error("found no commands in the docs")
	}
}

func TestLinksInTheDocsLeadSomewhere(t *testing.T) {
	root := repositoryRoot(t)
	link, heading := regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]+))?\)`), regexp.MustCompile(`(?m)^#+ (.*)$`)
	punctuation := regexp.MustCompile(`[^\pL\pN _-]`)
	read := func(path string) string {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Error(err)
		}
		return string(text)
	}
	for _, page := range manualPages(t, root) {
		page = filepath.Join(root, page)
		for _, match := range link.FindAllStringSubmatch(read(page), -1) {
			path, anchor := filepath.Join(filepath.Dir(page), match[1]), match[2]
			if match[1] == "" {
				path = page
			}
			if _, err := os.Stat(path); err != nil {
				t.Errorf("%s: %v", page, err)
			} else if anchor != "" && !slices.ContainsFunc(heading.FindAllStringSubmatch(read(path), -1), func(h []string) bool {
				return strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-") == anchor
			}) {
				t.Errorf("%s: %s has no heading %s", page, path, anchor)
			}
		}
	}
}

func manualPages(t *testing.T, root string) []string {
	t.Helper()
	var all []string
	for _, pattern := range []string{"*.md", "docs/*.md", "examples/*.md"} {
		pages, err := fs.Glob(os.DirFS(root), pattern)
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, pages...)
	}
	return all
}

// copyRepository copies the sources, but not what a build or a run left in the root.
func copyRepository(t *testing.T, root string) string {
	t.Helper()
	dir := t.TempDir()
	for _, folder := range []string{"cmd", "docs", "examples", "internal", "scripts"} {
		err := os.CopyFS(filepath.Join(dir, folder), os.DirFS(filepath.Join(root, folder)))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			t.Fatal(err)
		}
	}
	for _, file := range []string{"go.mod", "go.sum"} {
		text, err := os.ReadFile(filepath.Join(root, file))
		if err == nil {
			err = os.WriteFile(filepath.Join(dir, file), text, 0o644)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

// optionalTool finds the use of a program that a machine with only Go may lack.
var optionalTool = regexp.MustCompile(`\b(python3|Rscript|parallel|jq)\b`)

// blockTimeout only keeps a hang from holding up the other tests' results.
const blockTimeout = 5 * time.Minute

func runBlock(t *testing.T, dir string, block shellBlock) {
	t.Helper()
	if strings.Contains(block.text, "go test") || strings.Contains(block.text, ".ci/run") {
		t.Fatalf("line %d would run this test again; mark the block as console", block.line)
	}
	for _, tool := range optionalTool.FindAllString(block.text, -1) {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skipf("line %d and what follows need %s", block.line, tool)
		}
	}
	ctx, cancel := context.WithTimeout(t.Context(), blockTimeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, "bash", "-e", "-o", "pipefail", "-c", block.text)
	cmd.Dir, cmd.WaitDelay = dir, time.Second
	cmd.Env = append(os.Environ(), "GOBIN="+filepath.Join(dir, "bin"))
	var stderr strings.Builder
	cmd.Stderr = &stderr
	if err := cmd.Run(); err != nil {
		t.Errorf("line %d: %v\n%s\n%s", block.line, err, block.text, &stderr)
	}
}
