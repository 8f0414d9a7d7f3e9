package main

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"slicer/internal/formula"
)

// writeHelp puts the examples first, since most readers want no more.
func writeHelp(cmd *cobra.Command, _ []string) {
	var sections []string
	add := func(title, body string) {
		if body = strings.TrimRight(body, " \n"); body != "" {
			sections = append(sections, title+body)
		}
	}
	addFlags := func(title string, flags *pflag.FlagSet) { add(title, flags.FlagUsagesWrapped(80)) }

	add("Examples:\n", cmd.Example)
	add("", cmp.Or(cmd.Long, cmd.Short))
	if cmd.HasAvailableSubCommands() {
		add("Usage:\n  ", cmd.CommandPath()+" COMMAND [flags]")
	} else {
		add("Usage:\n  ", cmd.UseLine())
	}
	add("Commands:\n", listCommands(cmd, "", (*cobra.Command).IsAvailableCommand))
	add("Topics:\n", listCommands(cmd, "help ", (*cobra.Command).IsAdditionalHelpTopicCommand))
	addFlags("Flags:\n", cmd.LocalFlags())
	addFlags("Flags of every command:\n", cmd.InheritedFlags())
	fmt.Fprintln(cmd.OutOrStdout(), strings.Join(sections, "\n\n"))
}

func listCommands(parent *cobra.Command, prefix string, wanted func(*cobra.Command) bool) string {
	var list strings.Builder
	for _, cmd := range parent.Commands() {
		if wanted(cmd) {
			fmt.Fprintf(&list, "  %-15s %s\n", prefix+cmd.Name(), cmd.Short)
		}
	}
	return list.String()
}

// newHelpCommand replaces cobra's, which exits 0 for a topic that it does not have.
func newHelpCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "help [COMMAND | functions]",
		Short:   "Explain a command, or list the functions",
		Example: "  slicer help sample\n  slicer help functions",
		ValidArgsFunction: func(cmd *cobra.Command, _ []string, _ string) ([]string, cobra.ShellCompDirective) {
			return commandNames(cmd.Root()), cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			topic, rest, err := cmd.Root().Find(args)
			if err == nil && topic == cmd.Root() {
				err = unknownCommand(topic, rest)
			}
			if err != nil {
				return badUsage(err)
			}
			topic.InitDefaultHelpFlag()
			topic.InitDefaultVersionFlag()
			return topic.Help()
		},
	}
}

// commandNames lists what `slicer help` can explain.
func commandNames(root *cobra.Command) []string {
	var names []string
	for _, cmd := range root.Commands() {
		if cmd.IsAvailableCommand() || cmd.IsAdditionalHelpTopicCommand() {
			names = append(names, cmd.Name())
		}
	}
	return names
}

func newFunctionsTopic() *cobra.Command {
	topic := &cobra.Command{Use: "functions", Short: "The operators, functions and distributions of a formula"}
	topic.SetHelpFunc(func(cmd *cobra.Command, _ []string) { fmt.Fprint(cmd.OutOrStdout(), formula.Help()) })
	return topic
}
