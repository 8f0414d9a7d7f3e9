// Package manpage writes manual pages from a tree of commands. It stands in for
// cobra/doc, which reads help as Markdown (the stars of 2*x*y become italics)
// and adds its parser to every start-up.
package manpage

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// A Manual is a program's commands, and what holds for all of them.
type Manual struct {
	Root        *cobra.Command
	Version     string
	Environment map[string]string
	ExitCodes   map[int]string
}

// Write writes a page for each command into dir.
func (m Manual) Write(dir string) error {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	commands := []*cobra.Command{m.Root}
	for _, cmd := range m.Root.Commands() {
		if cmd.IsAvailableCommand() || cmd.IsAdditionalHelpTopicCommand() {
			commands = append(commands, cmd)
		}
	}
	for _, cmd := range commands {
		if err := os.WriteFile(filepath.Join(dir, manName(cmd)+".1"), []byte(m.page(cmd, commands)), 0o644); err != nil {
			return err
		}
	}
	return nil
}

func manName(cmd *cobra.Command) string { return strings.ReplaceAll(cmd.CommandPath(), " ", "-") }

// manDate honours SOURCE_DATE_EPOCH, so that a release can be rebuilt byte for byte.
func manDate() string {
	date := time.Now()
	if seconds, err := strconv.ParseInt(os.Getenv("SOURCE_DATE_EPOCH"), 10, 64); err == nil {
		date = time.Unix(seconds, 0)
	}
	return date.UTC().Format(time.DateOnly)
}

func (m Manual) page(cmd *cobra.Command, all []*cobra.Command) string {
	var page roff
	fmt.Fprintf(&page, ".TH %s 1 %s \"slicer %s\" \"User Commands\"\n.nh\n.ad l\n", strings.ToUpper(manName(cmd)), manDate(), m.Version)
	page.section("NAME")
	page.line(manName(cmd) + " - " + cmd.Short)
	if cmd.IsAdditionalHelpTopicCommand() {
		page.section("DESCRIPTION")
		page.verbatim(helpText(cmd))
	} else {
		describeCommand(&page, cmd)
	}
	if !cmd.HasParent() {
		m.describeProcess(&page)
	}
	var others []string
	for _, other := range all {
		if other != cmd {
			others = append(others, manName(other)+"(1)")
		}
	}
	page.section("SEE ALSO")
	page.line(strings.Join(others, ", "))
	return page.String()
}

// helpText runs a topic's help, since its text may be made only on demand.
func helpText(topic *cobra.Command) string {
	var text strings.Builder
	topic.SetOut(&text)
	topic.HelpFunc()(topic, nil)
	return text.String()
}

func describeCommand(page *roff, cmd *cobra.Command) {
	page.section("SYNOPSIS")
	if cmd.HasAvailableSubCommands() {
		page.line(cmd.CommandPath() + " COMMAND [flags]")
	} else {
		page.line(cmd.UseLine())
	}
	page.section("DESCRIPTION")
	page.prose(cmp.Or(cmd.Long, cmd.Short))
	if cmd.HasExample() {
		page.section("EXAMPLES")
		page.verbatim(cmd.Example)
	}
	if cmd.HasAvailableSubCommands() {
		page.section("COMMANDS")
		for _, sub := range cmd.Commands() {
			if sub.IsAvailableCommand() {
				page.item(sub.Name(), sub.Short)
			}
		}
	}
	describeFlags(page, "OPTIONS", cmd.LocalFlags())
	describeFlags(page, "OPTIONS OF EVERY COMMAND", cmd.InheritedFlags())
}

// describeFlags takes each line from pflag, so that value names and defaults read as in --help.
func describeFlags(page *roff, heading string, flags *pflag.FlagSet) {
	if !flags.HasAvailableFlags() {
		return
	}
	page.section(heading)
	flags.VisitAll(func(flag *pflag.Flag) {
		var alone pflag.FlagSet
		alone.AddFlag(flag)
		if names, meaning, shown := strings.Cut(strings.TrimSpace(alone.FlagUsages()), "  "); shown {
			page.item(names, strings.Join(strings.Fields(meaning), " "))
		}
	})
}

func (m Manual) describeProcess(page *roff) {
	page.section("ENVIRONMENT")
	for _, name := range slices.Sorted(maps.Keys(m.Environment)) {
		page.item(name, m.Environment[name])
	}
	page.section("EXIT STATUS")
	for _, code := range slices.Sorted(maps.Keys(m.ExitCodes)) {
		page.item(strconv.Itoa(code), m.ExitCodes[code])
	}
}
