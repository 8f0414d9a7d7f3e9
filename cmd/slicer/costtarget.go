package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"slicer/internal/bench"
	"slicer/internal/prose"
	"slicer/internal/report"
	"slicer/internal/report/figure"
)

// maxSurveyWidths is lower than maxGridPoints, as each width is a whole chain.
const maxSurveyWidths = 1000

func (c *costing) survey(cmd *cobra.Command, args []string) (survey bench.Survey, err error) {
	if err := refuseFlags(cmd, "is for the formulas, which hold for any target; leave the target out, or use --width and -n",
		"ratio", "simulate", "surrogates"); err != nil {
		return survey, err
	}
	survey = bench.Survey{Methods: c.methods(), Direction: c.direction, Iterations: c.iterations}
	if survey.Widths, err = c.grid(cmd, "width", c.widths); err != nil {
		return survey, err
	}
	if len(survey.Widths) > maxSurveyWidths {
		return survey, badUsage(fmt.Errorf("%d widths is past the limit of %d for a target; lower --points", len(survey.Widths), maxSurveyWidths))
	}
	if survey.Target, err = c.buildTarget(&c.targetFlags, args); err != nil {
		return survey, err
	}
	if survey.Iterations == 0 {
		survey.Iterations = bench.DefaultIterations(survey.Target, c.direction)
	}
	for _, row := range survey.Rows() {
		if err := checkWidth(row.Width); err != nil {
			return survey, badUsage(err)
		}
	}
	return survey, nil
}

// measureTarget is `slicer cost` with a target.
func (c *costing) measureTarget(cmd *cobra.Command, args []string) error {
	survey, err := c.survey(cmd, args)
	if err != nil {
		return err
	}
	out, plot, err := c.openResults(cmd, c.plotPath, c.targetFlags.inputs()...)
	if err != nil {
		return err
	}
	runner, bar := c.newRunner("measuring", c.jobs, int64(len(survey.Rows())))
	rows, err := runner.Measure(cmd.Context(), survey)
	bar.finish()
	if err != nil {
		return err
	}

	table := report.Table{Columns: []string{"method", "tune", "width", "find", "shrink", "accept", "total"}}
	var short, unreached []string
	for _, row := range rows {
		cells := []report.Cell{report.Text(row.Method.String()), report.Text(row.Tune.String()), report.Float(row.Width)}
		table.Rows = append(table.Rows, append(cells, phaseCells(row.Phases)...))
		if row.Iterations == 0 {
			unreached = append(unreached, fmt.Sprintf("%.3g", row.Width))
		} else if row.Iterations < survey.Iterations {
			short = append(short, fmt.Sprintf("%d at --tune %s --width %.3g", row.Iterations, row.Tune, row.Width))
		}
	}
	if err := c.writeTable(out, table); err != nil {
		return err
	}
	var remarks rowRemarks
	for _, row := range rows {
		remarks.add(fmt.Sprintf("%s %s %.3g", row.Method, row.Tune, row.Width), row.Remarks)
	}
	c.printRemarks(remarks, prose.FirstFew)
	if len(short) > 0 {
		c.note("stepping out ran out of its budget of evaluations, so these rows are of fewer than %d iterations: %s",
			survey.Iterations, prose.FirstFew(short, ", "))
	}
	if len(unreached) > 0 {
		c.note("stepping out takes too many steps to measure, so its row is NA, at --width %s", prose.FirstFew(unreached, ", "))
	}
	c.noteSeed(cmd, out)
	if plot == nil {
		return nil
	}
	return figure.Survey(rows).Write(plot, c.plotPath)
}
