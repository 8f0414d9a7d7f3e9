package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// helpTemplate puts the examples first, since most readers want no more.
const helpTemplate = `{{if .HasExample}}Examples:
{{.Example}}

{{end}}{{or .Long .Short | trimTrailingWhitespaces}}
{{if .Runnable}}
Usage:
  {{if .HasAvailableSubCommands}}{{.CommandPath}} COMMAND [flags]{{else}}{{.UseLine}}{{end}}
{{end}}{{if .HasAvailableSubCommands}}
Commands:{{range .Commands}}{{if .IsAvailableCommand}}
  {{rpad .Name .NamePadding}} {{.Short}}{{end}}{{end}}
{{end}}{{if and .Runnable .HasAvailableLocalFlags}}
Flags:
{{.LocalFlags.FlagUsagesWrapped 80 | trimTrailingWhitespaces}}
{{end}}{{if and .Runnable .HasAvailableInheritedFlags}}
Flags of every command:
{{.InheritedFlags.FlagUsagesWrapped 80 | trimTrailingWhitespaces}}
{{end}}`

// unknownCommand rejects a first word that names no command.
func unknownCommand(root *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	var names []string
	for _, cmd := range root.Commands() {
		if cmd.IsAvailableCommand() {
			names = append(names, cmd.Name())
		}
	}
	if near := nearest(args[0], names); near != "" {
		return fmt.Errorf("unknown command %q; did you mean %s?", args[0], near)
	}
	if strings.ContainsAny(args[0], "()^*/+<") {
		return fmt.Errorf("a formula needs a command before it: slicer sample %s", shellQuote(args[0]))
	}
	return fmt.Errorf("unknown command %q; the commands are %s", args[0], strings.Join(names, ", "))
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
		if formula := a.formulaTakenForFlag(cmd, invalid.GetValue()); formula != "" {
			return badUsage(formulaIsNotAFlag(cmd, formula))
		}
		return badUsage(fmt.Errorf("--%s %s: %w", invalid.GetFlag().Name, shellQuote(invalid.GetValue()), invalid.Unwrap()))
	}
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return badUsage(err)
	}
	typed := unknown.GetSpecifiedName()
	if letters := unknown.GetSpecifiedShortnames(); letters != "" {
		if formula := a.formulaTakenForFlag(cmd, letters); formula != "" {
			return badUsage(formulaIsNotAFlag(cmd, formula))
		}
		typed = letters
	}
	var names []string
	cmd.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
	if near := nearest(typed, names); near != "" {
		return badUsage(fmt.Errorf("%w; did you mean --%s?", err, near))
	}
	return badUsage(fmt.Errorf("%w; `%s --help` lists the flags", err, cmd.CommandPath()))
}

// formulaTakenForFlag finds the argument such as '-x^2/2' or '-n*log(x)' whose
// tail the flag parser choked on.
func (a *app) formulaTakenForFlag(cmd *cobra.Command, tail string) string {
	if cmd.Flags().Lookup("logpdf") == nil || tail == "" {
		return ""
	}
	for _, arg := range a.args {
		oneDash := strings.HasPrefix(arg, "-") && !strings.HasPrefix(arg, "--")
		if oneDash && arg != tail && strings.HasSuffix(arg, tail) && strings.ContainsAny(arg, "()^*/+² ") {
			return arg
		}
	}
	return ""
}

func formulaIsNotAFlag(cmd *cobra.Command, formula string) error {
	return fmt.Errorf("%[1]s starts with a minus sign, so it was read as a flag.\n"+
		"It looks like a log density. Try: %[2]s --logpdf %[1]s\n"+
		"If it is a density, put it last, after --", shellQuote(formula), cmd.CommandPath())
}

// shellQuote writes text as one shell word, so that a suggestion can be pasted.
func shellQuote(text string) string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-.,/"
	if text != "" && strings.Trim(text, plain) == "" {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
