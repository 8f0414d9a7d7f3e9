package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestTheDataIsWhatTheGeneratorWrites(t *testing.T) {
	for i, file := range files {
		saved, err := os.ReadFile(filepath.Join("..", file.path))
		if err != nil {
			t.Fatal(err)
		}
		if strings.ReplaceAll(string(saved), "\r\n", "\n") != contents(i) {
			t.Errorf("%s is out of date; run: go run ./examples/generate examples", file.path)
		}
	}
}
