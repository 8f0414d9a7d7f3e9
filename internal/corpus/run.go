package corpus

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

const defaultDraws = 4000

// Build compiles the checkout's slicer into dir, and returns its path.
func Build(dir string) (string, error) {
	binary := filepath.Join(dir, "slicer.exe") // Windows needs the suffix, and the others ignore it.
	if out, err := exec.Command("go", "build", "-o", binary, "slicer/cmd/slicer").CombinedOutput(); err != nil {
		return "", fmt.Errorf("building slicer: %w\n%s", err, out)
	}
	return binary, nil
}

// Run samples the case with default settings: one chain at an odd seed, and
// four at an even one. An error means that the run could not be judged.
func (c Case) Run(binary string, seed int, limit time.Duration) (Result, error) {
	ctx, cancel := context.WithTimeout(context.Background(), limit)
	defer cancel()
	var stdout, stderr strings.Builder
	cmd := exec.CommandContext(ctx, binary, c.commandLine(seed)...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr

	var exit *exec.ExitError
	switch err := cmd.Run(); {
	case err == nil:
		return c.judge(stdout.String(), stderr.String())
	case ctx.Err() != nil:
		return Result{NoAnswer, "stopped after " + limit.String()}, nil
	case errors.As(err, &exit):
		return Result{Refused, cmp.Or(firstLine(stderr.String(), "error:"), firstLine(stderr.String(), ""), exit.Error())}, nil
	default:
		return Result{}, err
	}
}

func (c Case) commandLine(seed int) []string {
	chains := 1
	if seed%2 == 0 {
		chains = 4
	}
	return slices.Concat([]string{"sample"}, c.Args, []string{
		"-n", strconv.Itoa(cmp.Or(c.Draws, defaultDraws) / chains),
		"--chains", strconv.Itoa(chains),
		"--seed", strconv.Itoa(seed),
		"--show", "summary",
	})
}
