package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"slicer/internal/prose"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// unknownCommand rejects a first word that names no command.
func unknownCommand(root *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	if near := prose.Nearest(args[0], commandNames(root)); near != "" {
		return fmt.Errorf("unknown command %q; did you mean %s?", args[0], near)
	}
	if strings.ContainsAny(args[0], operators) {
		return fmt.Errorf("a formula needs a command before it: slicer sample %s", shellQuote(args[0]))
	}
	return fmt.Errorf("unknown command %q; `slicer --help` lists the commands", args[0])
}

// markArgumentErrors makes whatever a command's Args refuses an exit 2.
func markArgumentErrors(cmd *cobra.Command) {
	if check := cmd.Args; check != nil {
		cmd.Args = func(cmd *cobra.Command, args []string) error { return badUsage(check(cmd, args)) }
	}
	for _, sub := range cmd.Commands() {
		markArgumentErrors(sub)
	}
}

// explainFlagError rewords the flag parser's errors with something to try.
func (a *app) explainFlagError(cmd *cobra.Command, err error) error {
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		flag, value := invalid.GetFlag(), invalid.GetValue()
		if hint := a.formulaTakenForFlag(cmd, "-"+flag.Shorthand+value); hint != nil {
			return hint
		}
		return badUsage(fmt.Errorf("--%s %s: %w", flag.Name, shellQuote(value), invalid.Unwrap()))
	}
	if bare, ok := errors.AsType[*pflag.ValueRequiredError](err); ok {
		kind, usage := pflag.UnquoteUsage(bare.GetFlag())
		return badUsage(fmt.Errorf("--%s needs its value, %s: %s", bare.GetFlag().Name, kind, usage))
	}
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return badUsage(err)
	}
	typed := unknown.GetSpecifiedName()
	if letters := unknown.GetSpecifiedShortnames(); letters != "" {
		// The parser has consumed any leading letters that are flags, as in '-q^2'.
		at := slices.IndexFunc(a.args, func(arg string) bool {
			return strings.HasPrefix(arg, "-") && !strings.HasPrefix(arg, "--") && strings.HasSuffix(arg, letters)
		})
		if at >= 0 {
			typed = a.args[at][1:]
		}
	}
	var names []string
	cmd.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
	if near := prose.Nearest(typed, names); near != "" && !strings.ContainsAny(typed, operators) {
		return badUsage(fmt.Errorf("%w; did you mean --%s?", err, near))
	}
	if hint := a.formulaTakenForFlag(cmd, "-"+typed); hint != nil {
		return hint
	}
	return badUsage(fmt.Errorf("%w; `%s --help` lists the flags", err, cmd.CommandPath()))
}

// operators tell a formula from a word.
const operators = "()^*/+<>²"

// formulaTakenForFlag explains an argument such as '-x^2/2' or '-n*log(x)'. It
// returns nil unless the user typed arg, and gave no other target.
func (a *app) formulaTakenForFlag(cmd *cobra.Command, arg string) error {
	namesTarget := func(arg string) bool {
		name, _, _ := strings.Cut(arg, "=")
		return slices.Contains([]string{"--pdf", "--logpdf", "--model", "--exec"}, name)
	}
	if cmd.Flags().Lookup("logpdf") == nil || cmd.Flags().NArg() > 0 || !slices.Contains(a.args, arg) || slices.ContainsFunc(a.args, namesTarget) {
		return nil
	}
	if len(arg) > len("-x") && !strings.ContainsAny(arg, operators) {
		return nil
	}
	return badUsage(fmt.Errorf("%[1]s starts with a minus sign, so it was read as a flag.\n"+
		"If it is a log density: %[2]s --logpdf %[1]s\n"+
		"If it is a density:     %[2]s --pdf %[1]s", shellQuote(arg), cmd.CommandPath()))
}

// shellQuote writes text as one shell word, so that a suggestion can be pasted.
func shellQuote(text string) string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-.,/"
	if text != "" && strings.Trim(text, plain) == "" {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
