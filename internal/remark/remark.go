// Package remark holds what a chain can find out about its target, as plain
// data. Package report puts it into words, and docs/warnings.md explains each.
package remark

import (
	"fmt"
	"reflect"

	"slicer/internal/target"
)

// Severity says what a fact means for the run.
type Severity int

const (
	// Note is harmless.
	Note Severity = iota
	// Warning is a reason to distrust the draws.
	Warning
	// Refusal ends the run.
	Refusal
)

// A Fact is one of the struct types of this package.
type Fact interface{ isFact() }

// A Remark is a fact about a target. As an error it is a refusal.
type Remark struct {
	Severity Severity
	Fact     Fact
	// Target gives meaning to the fact's coordinates. The chain sets it.
	Target *target.Target
}

// Warn makes a warning.
func Warn(f Fact) Remark { return Remark{Severity: Warning, Fact: f} }

// Refuse makes an error that ends the run.
func Refuse(f Fact) error { return &Remark{Severity: Refusal, Fact: f} }

// Kind is the same for remarks that say the same thing, whatever their details.
func (r Remark) Kind() string { return reflect.TypeOf(r.Fact).Name() }

// Error is for logs and tests. report.Error gives the words for a user.
func (r *Remark) Error() string { return fmt.Sprintf("refused: %s %+v", r.Kind(), r.Fact) }
