package main

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"slicer/internal/vec"
)

// scripts/release.sh sets these through the linker. Other builds use what the Go tool recorded.
var releaseVersion, releaseCommit string

// A build says which source a binary came from.
type build struct{ version, commit string }

func thisBuild() build {
	if releaseVersion != "" {
		return build{releaseVersion, cmp.Or(releaseCommit, "unknown")}
	}
	info, ok := debug.ReadBuildInfo()
	if !ok {
		info = &debug.BuildInfo{}
	}
	return recordedBuild(info)
}

func recordedBuild(info *debug.BuildInfo) build {
	const shortCommit = 12
	commit, dirty := "unknown", ""
	for _, setting := range info.Settings {
		switch {
		case setting.Key == "vcs.revision":
			commit = setting.Value[:min(shortCommit, len(setting.Value))]
		case setting.Key == "vcs.modified" && setting.Value == "true":
			dirty = "-dirty"
		}
	}
	number := strings.TrimPrefix(strings.Trim(info.Main.Version, "()"), "v")
	return build{cmp.Or(number, "devel"), commit + dirty}
}

// version names everything besides the seed that decides the bytes of a run's output.
func version() string {
	b := thisBuild()
	return fmt.Sprintf("%s (commit %s, %s, %s/%s, SIMD %s)",
		b.version, b.commit, runtime.Version(), runtime.GOOS, runtime.GOARCH, vec.Level())
}

func newVersionCommand() *cobra.Command {
	return &cobra.Command{
		Use:               "version",
		Short:             "Print the version, as --version does",
		Example:           "  slicer version",
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		Run:               func(cmd *cobra.Command, _ []string) { fmt.Fprintln(cmd.OutOrStdout(), "slicer version", version()) },
	}
}
