package main

import (
	"fmt"

	"slicer/internal/manpage"

	"github.com/spf13/cobra"
)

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
		RunE: func(cmd *cobra.Command, args []string) error { return manual(cmd.Root()).Write(args[0]) },
	}
}

func manual(root *cobra.Command) manpage.Manual {
	return manpage.Manual{
		Root: root, Version: thisBuild().version,
		Environment: map[string]string{
			"NO_COLOR":    "If set, tables have no colour.",
			"SLICER_SIMD": "off, avx2 or avx512: the highest instruction set to use.",
		},
		ExitCodes: map[int]string{
			exitDone:        "Done.",
			exitFailed:      "The target cannot be sampled, or reading or writing failed.",
			exitBadUsage:    "Bad usage, formula or data.",
			exitCheckFailed: "A requested check failed.",
			exitInterrupted: "Interrupted.",
		},
	}
}
