// Corpus runs models whose answers are known through slicer, and counts how
// they come out. See internal/corpus/README.md.
//
//	go run ./scripts/corpus [-suite textbook|trust|all] [-seeds N] [-only NAME] [-slicer BINARY]
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"slicer/internal/corpus"
)

type options struct {
	suite, only, binary string
	seeds               int
	limit               time.Duration
}

func main() {
	var o options
	flag.StringVar(&o.suite, "suite", "all", "the `suite` to run: textbook, trust or all")
	flag.StringVar(&o.only, "only", "", "run only the cases whose name contains `NAME`")
	flag.StringVar(&o.binary, "slicer", "", "the `BINARY` to run (default: build the checkout's)")
	flag.IntVar(&o.seeds, "seeds", 3, "run each case at seeds 1 to `N`")
	flag.DurationVar(&o.limit, "timeout", time.Minute, "the longest `TIME` for one run")
	flag.Parse()
	if err := run(o); err != nil {
		fmt.Fprintln(os.Stderr, "corpus:", err)
		os.Exit(1)
	}
}

func run(o options) error {
	if flag.NArg() > 0 {
		return fmt.Errorf("unexpected argument %q; to pick cases, use -only", flag.Arg(0))
	}
	if o.seeds < 1 || o.limit <= 0 {
		return errors.New("-seeds and -timeout must be positive")
	}
	suites, err := choose(o.suite, o.only)
	if err != nil {
		return err
	}
	if o.binary == "" {
		dir, err := os.MkdirTemp("", "corpus")
		if err != nil {
			return err
		}
		defer func() { _ = os.RemoveAll(dir) }()
		if o.binary, err = corpus.Build(dir); err != nil {
			return err
		}
	}
	var failed []string
	for _, suite := range suites {
		passed, err := runSuite(suite, o)
		if err != nil {
			return err
		}
		if !passed {
			failed = append(failed, suite.Name)
		}
	}
	if len(failed) > 0 {
		return fmt.Errorf("failed: %s", strings.Join(failed, " and "))
	}
	return nil
}

func choose(name, only string) ([]corpus.Suite, error) {
	var chosen []corpus.Suite
	for _, suite := range []corpus.Suite{corpus.Textbook(), corpus.Trust()} {
		suite.Cases = slices.DeleteFunc(suite.Cases, func(c corpus.Case) bool { return !strings.Contains(c.Name, only) })
		if (name == "all" || name == suite.Name) && len(suite.Cases) > 0 {
			chosen = append(chosen, suite)
		}
	}
	if len(chosen) == 0 {
		return nil, fmt.Errorf("no case matches -suite %q -only %q; the suites are textbook, trust and all", name, only)
	}
	return chosen, nil
}

// runSuite prints each run that is not simply right, and then the totals.
func runSuite(suite corpus.Suite, o options) (passed bool, err error) {
	var total corpus.Tally
	held := 0
	for _, c := range suite.Cases {
		var tally corpus.Tally
		var lines strings.Builder
		for seed := 1; seed <= o.seeds; seed++ {
			result, err := c.Run(o.binary, seed, o.limit)
			if err != nil {
				return false, err
			}
			tally[result.Outcome]++
			total[result.Outcome]++
			if result.Outcome != corpus.Right {
				fmt.Fprintf(&lines, "       seed %d, %s: %s\n", seed, result.Outcome, result.Detail)
			}
		}
		verdict := "FAIL"
		if c.Holds(tally) {
			verdict = "ok"
			held++
		}
		if lines.Len() > 0 {
			fmt.Printf("%-4s %s\n%s", verdict, c.Name, &lines)
		}
	}
	fmt.Printf("\n%s: %d of %d cases hold\n%s: of %d runs, %s\n", suite.Name, held, len(suite.Cases), suite.Name, total.Runs(), total)
	noisy := suite.WarnsTooOften(total)
	if noisy {
		fmt.Printf("%s: %g%% of runs or more are right but warned\n", suite.Name, 100*suite.FalseWarnings)
	}
	fmt.Println()
	return held == len(suite.Cases) && !noisy, nil
}
