package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestMain puts this test binary on PATH as `slicer`.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"slicer": main})
}

// TestScripts runs testdata/script/*.txtar. Beside testscript's own commands,
// a script has `exits` and `lines`, and $ROOT, the root of the repository.
func TestScripts(t *testing.T) {
	root := repositoryRoot(t)
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join("testdata", "script"),
		Setup: func(env *testscript.Env) error {
			env.Setenv("ROOT", root)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": exitsCommand,
			"lines": linesCommand,
		},
		Condition: func(condition string) (bool, error) {
			// [exists:/dev/full], or [exists:../shared] from the repository's root.
			path, ok := strings.CutPrefix(condition, "exists:")
			if !ok {
				return false, errors.New("unknown condition")
			}
			if !filepath.IsAbs(path) {
				path = filepath.Join(root, path)
			}
			_, err := os.Stat(path)
			return err == nil, nil
		},
	})
}

func repositoryRoot(t testing.TB) string {
	t.Helper()
	root, err := filepath.Abs(filepath.Join("..", ".."))
	if err != nil {
		t.Fatal(err)
	}
	return root
}

// exitsCommand is `exits CODE PROGRAM ARGS...`: exec with an exact exit code,
// and no stack trace.
func exitsCommand(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: exits CODE PROGRAM ARGS...")
	}
	want, err := strconv.Atoi(args[0])
	ts.Check(err)
	got := 0
	err = ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if got != want {
		ts.Fatalf("exit code %d, want %d", got, want)
	}
	if stderr := ts.ReadFile("stderr"); strings.Contains(stderr, "goroutine ") || strings.Contains(stderr, "internal error") {
		ts.Fatalf("the program panicked")
	}
}

// linesCommand is `lines COUNT FILE`, where FILE may be stdout or stderr.
func linesCommand(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) != 2 {
		ts.Fatalf("usage: lines COUNT FILE")
	}
	want, err := strconv.Atoi(args[0])
	ts.Check(err)
	if got := strings.Count(ts.ReadFile(args[1]), "\n"); got != want {
		ts.Fatalf("%s has %d lines, want %d", args[1], got, want)
	}
}
