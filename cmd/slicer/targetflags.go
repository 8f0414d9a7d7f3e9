package main

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"slicer/internal/target"
	"slicer/internal/target/external"
)

// targetFlags say what to sample. sample, cost and bench share them.
type targetFlags struct {
	spec  target.Spec
	flags *pflag.FlagSet
}

func (t *targetFlags) register(cmd *cobra.Command) {
	s := &t.spec
	f := pflag.NewFlagSet("target", pflag.ContinueOnError)
	f.SortFlags = false
	f.Var(&singleValue{text: &s.PDF}, "pdf", "density as a `FORMULA`; it need not be normalised")
	f.Var(&singleValue{text: &s.LogPDF}, "logpdf", "log density as a `FORMULA`")
	f.Var(&singleValue{text: &s.ModelFile}, "model", "model `FILE` of statements, such as y ~ normal(a + b*x, sigma)")
	f.Var(&singleValue{text: &s.Exec}, "exec", "`COMMAND` that answers each line of values with a log density")
	f.Var((*timeoutValue)(&s.ExecTimeout), "exec-timeout", fmt.Sprintf(
		"longest `TIME` for one answer; 0 for no limit (default %v, more for a slow program)", external.DefaultTimeout))
	// Arrays, not slices: a comma belongs to the formula.
	f.StringArrayVar(&s.Params, "param", nil, "parameter `DECL`, such as mu, 'sigma>0', 'b[8]', 'int 0<=k<=9'; repeatable")
	f.StringArrayVar(&s.Derives, "derive", nil, "extra output column, as `NAME=EXPR`; repeatable")
	f.StringArrayVar(&s.DataFiles, "data", nil, "CSV, TSV or JSON `FILE`, or - for stdin; repeatable")
	f.BoolVar(&s.DropMissing, "drop-missing", false, "leave out rows with a missing value in a column that is used")
	f.StringArrayVar(&s.Sets, "set", nil, "constant, as `NAME=VALUE`: a number or a [1,2,3] list; repeatable")
	f.StringArrayVar(&s.Inits, "init", nil, "starting value, as `NAME=VALUE`; repeatable")
	cmd.Flags().AddFlagSet(f)
	t.flags = f

	for _, name := range []string{"pdf", "logpdf", "param", "derive", "set", "init"} {
		completeWith(cmd, name)
	}
	completeWith(cmd, "exec-timeout", "30s", "10m", "0")
}

// given reports whether the user said anything about a target. args holds the
// positional density, if the command takes one.
func (t *targetFlags) given(args []string) bool {
	changed := len(args) > 0
	t.flags.VisitAll(func(flag *pflag.Flag) { changed = changed || flag.Changed })
	return changed
}

// inputs lists the files that the run reads, which no output may overwrite.
// Any word of an external command may be its script or its data.
func (t *targetFlags) inputs() []string {
	files := append([]string{t.spec.ModelFile}, t.spec.DataFiles...)
	for word := range strings.FieldsSeq(t.spec.Exec) {
		files = append(files, strings.Trim(word, `"'`))
	}
	return slices.DeleteFunc(files, func(path string) bool { return path == "" })
}

// build compiles the target. The caller prints its notes.
func (t *targetFlags) build(a *app, args []string) (*target.Target, error) {
	spec := t.spec
	switch {
	case len(args) > 1:
		return nil, badUsage(fmt.Errorf("expected one density, but got %d arguments (%s, %s); "+
			"put the formula in single quotes, and repeat a flag for each of its values",
			len(args), shellQuote(args[0]), shellQuote(args[1])))
	case len(args) == 1 && spec.PDF != "":
		return nil, badUsage(errors.New("give the density once, as an argument or with --pdf"))
	case len(args) == 1 && slices.Contains([]string{".csv", ".tsv", ".json"}, filepath.Ext(args[0])):
		return nil, badUsage(fmt.Errorf("%s looks like a data file; write --data before each one", shellQuote(args[0])))
	case len(args) == 1 && len(spec.Params) > 0 && spec.LogPDF+spec.ModelFile+spec.Exec != "":
		return nil, badUsage(fmt.Errorf("unexpected argument %s; write --param before each parameter, and put formulas in single quotes",
			shellQuote(args[0])))
	case len(args) == 1 && strings.HasSuffix(args[0], ".slicer"):
		return nil, badUsage(fmt.Errorf("%s looks like a model file; write --model %[1]s", shellQuote(args[0])))
	case len(args) == 1:
		spec.PDF = args[0]
	}
	spec.Stdin, spec.Stderr, spec.Reading = a.stdin, a.stderr, a.reading
	spec.Note = func(text string) { a.note("%s", text) }
	built, err := target.Build(spec)
	return built, badUsage(err)
}

// singleValue is a text flag that refuses to be given twice, since the first would be silently lost.
type singleValue struct {
	text  *string
	isSet bool
}

func (v *singleValue) Type() string   { return "string" }
func (v *singleValue) String() string { return *v.text }

func (v *singleValue) Set(text string) error {
	if v.isSet {
		return errors.New("it can be given only once")
	}
	*v.text, v.isSet = text, true
	return nil
}

// timeoutValue is a duration, or a bare number of seconds. 0 means no limit.
type timeoutValue time.Duration

func (v *timeoutValue) Type() string   { return "TIME" }
func (v *timeoutValue) String() string { return "" }

func (v *timeoutValue) Set(text string) error {
	wait, err := time.ParseDuration(text)
	if seconds, numberErr := strconv.ParseFloat(text, 64); numberErr == nil && seconds >= 0 {
		wait, err = 0, nil
		if nanoseconds := math.Ceil(seconds * float64(time.Second)); nanoseconds < math.MaxInt64 {
			wait = time.Duration(nanoseconds)
		}
	}
	if err != nil || wait < 0 {
		return errors.New("it must be a time such as 90s, 10m or 2h, or 0 for no limit")
	}
	if *v = timeoutValue(wait); wait == 0 {
		*v = timeoutValue(external.NoTimeout)
	}
	return nil
}
