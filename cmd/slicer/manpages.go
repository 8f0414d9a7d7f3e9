package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// The pages are written here, not by cobra/doc, which reads help as Markdown
// (the stars of 2*x*y become italics) and adds its parser to every start-up.

func newManPagesCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "man-pages DIR",
		Short:   "Write the manual pages into a folder",
		Example: "  slicer man-pages ~/.local/share/man/man1",
		Hidden:  true,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return fmt.Errorf("man-pages takes one folder, such as ~/.local/share/man/man1; got %d", len(args))
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error { return writeManPages(cmd.Root(), args[0]) },
	}
}

func writeManPages(root *cobra.Command, dir string) error {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	commands := []*cobra.Command{root}
	for _, cmd := range root.Commands() {
		if cmd.IsAvailableCommand() || cmd.IsAdditionalHelpTopicCommand() {
			commands = append(commands, cmd)
		}
	}
	for _, cmd := range commands {
		if err := os.WriteFile(filepath.Join(dir, manName(cmd)+".1"), []byte(manPage(cmd, commands)), 0o644); err != nil {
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

func manPage(cmd *cobra.Command, all []*cobra.Command) string {
	var page roff
	fmt.Fprintf(&page, ".TH %s 1 %s \"slicer %s\" \"User Commands\"\n.nh\n.ad l\n", strings.ToUpper(manName(cmd)), manDate(), thisBuild().version)
	page.section("NAME")
	page.line(manName(cmd) + " - " + cmd.Short)
	if cmd.IsAdditionalHelpTopicCommand() {
		page.section("DESCRIPTION")
		page.verbatim(helpText(cmd))
	} else {
		describeCommand(&page, cmd)
	}
	if !cmd.HasParent() {
		describeProcess(&page)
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

func describeProcess(page *roff) {
	page.section("ENVIRONMENT")
	page.item("NO_COLOR", "If set, tables have no colour.")
	page.item("SLICER_SIMD", "off, avx2 or avx512: the highest instruction set to use.")
	page.section("EXIT STATUS")
	page.item(strconv.Itoa(exitDone), "Done.")
	page.item(strconv.Itoa(exitFailed), "The target cannot be sampled, or reading or writing failed.")
	page.item(strconv.Itoa(exitBadUsage), "Bad usage, formula or data.")
	page.item(strconv.Itoa(exitCheckFailed), "A requested check failed.")
	page.item(strconv.Itoa(exitInterrupted), "Interrupted.")
}
