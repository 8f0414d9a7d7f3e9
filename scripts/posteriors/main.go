// Command posteriors measures slicer on a folder of posteriors, and prints a
// Markdown table. Each posterior is a folder with model.slicer, data.json and
// reference.csv (variable,mean,sd).
//
//	posteriors speed FOLDER PEERS.csv   effective draws per CPU second, against the best peer
//	posteriors cost FOLDER              evaluations per effective draw, against --method lazy
//
// PEERS.csv has the columns posterior, engine and ess_per_second, with any number
// of runs of each. It exits 1 if any of slicer's runs is wrong.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
)

func main() {
	program := flag.String("slicer", "slicer", "the program to measure")
	seeds := flag.Int("seeds", 11, "runs of each posterior")
	flag.Parse()
	if err := run(*program, *seeds, flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "error:", err)
		os.Exit(1)
	}
}

func run(program string, seeds int, args []string) error {
	speed := len(args) == 3 && args[0] == "speed"
	if cost := len(args) == 2 && args[0] == "cost"; (!speed && !cost) || seeds < 1 {
		return errors.New("usage: posteriors [-slicer PROGRAM] [-seeds N] speed FOLDER PEERS.csv | cost FOLDER")
	}
	entries, err := os.ReadDir(args[1])
	if err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "posteriors")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()

	var all []posterior
	for _, entry := range entries {
		dir := filepath.Join(args[1], entry.Name())
		if _, err := os.Stat(filepath.Join(dir, "model.slicer")); err == nil {
			all = append(all, posterior{entry.Name(), dir, program, filepath.Join(scratch, "draws.csv")})
		}
	}
	if len(all) == 0 {
		return fmt.Errorf("no folder in %s has a model.slicer", args[1])
	}
	if speed {
		return compareSpeed(all, seeds, args[2])
	}
	return compareCost(all, seeds)
}
