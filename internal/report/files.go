package report

import (
	"fmt"

	"slicer/internal/diag"
	"slicer/internal/drawfile"
	"slicer/internal/prose"
)

// FileMessages gives the notes and warnings on draws that were read from files.
func FileMessages(d *drawfile.Draws) (said Messages) {
	for _, note := range d.Notes {
		said.Note("%s", note)
	}
	if note := unequalChains(d.Variables[0].Chains, d.ChainNames); note != "" {
		said.Note("%s", note)
	}
	if len(d.Empty) > 0 {
		said.Warn("no draws in %s; check the job that wrote it", prose.List(d.Empty, 3))
	}
	if len(d.Copies) > 0 {
		text := fmt.Sprintf("a chain appears twice: %s has the same draws as %s", d.Copies[0].Chain, d.Copies[0].Original)
		if len(d.Copies) > 1 {
			text += fmt.Sprintf("; likewise %d more", len(d.Copies)-1)
		}
		said.Warn("%s. It counts once. Give each job its own --first-chain, and name each file once", prose.Printable(text))
	}
	for _, text := range Warnings(diag.Check(d.Variables), "") {
		said.Warn("%s", text)
	}
	return said
}

// unequalChains is a note on how chains of different lengths are summarised, or "" if they have one length.
func unequalChains(chains [][]float64, names []string) string {
	common := diag.CommonLength(chains)
	shortest, longest := common, common
	var leftOut []string
	for i, chain := range chains {
		shortest, longest = min(shortest, len(chain)), max(longest, len(chain))
		if len(chain) < common {
			leftOut = append(leftOut, names[i])
		}
	}
	if shortest == longest {
		return ""
	}
	note := fmt.Sprintf("the chains have unequal lengths, from %d to %d draws. Means and quantiles use every draw; R-hat and ESS use the first %d of each chain",
		shortest, longest, common)
	if len(leftOut) > 0 {
		note += ", and leave out the much shorter chain " + prose.List(leftOut, 3)
	}
	return note
}
