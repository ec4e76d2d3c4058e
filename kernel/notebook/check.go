package notebook

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/kernel/notebook/internal/similar"
)

// A Difference is a cell whose stored output no longer holds.
type Difference struct {
	Cell   int    // counted as in [CellError]
	Source string // the cell's first line
	Detail string
}

func (d Difference) String() string {
	return fmt.Sprintf("cell %d (%s): %s", d.Cell, d.Source, strings.ReplaceAll(d.Detail, "\n", "\n    "))
}

// Check runs every cell, as [Notebook.Run] does, and returns those whose new
// outputs differ from the ones that were stored by more than another processor
// would explain: the last digit of a number, or faint noise in a picture. A cell
// that fails is always among them, unless it is tagged "raises-exception". The
// outputs of a cell tagged "output-varies" are not compared, nor are those of one
// that was saved with live controls, which may have been moved.
func (nb *Notebook) Check(ctx context.Context, opts Options) ([]Difference, error) {
	if nb.script {
		return nil, fmt.Errorf("%s is a script, which stores no outputs to check", nb.path)
	}
	var stored []Cell
	for _, c := range nb.runnable() {
		stored = append(stored, *c)
	}
	opts.Discard, opts.KeepGoing = false, true
	if err := nb.Run(ctx, opts); err != nil {
		if _, inCell := errors.AsType[*CellError](err); !inCell || ctx.Err() != nil {
			return nil, err
		}
	}
	var differences []Difference
	for i, c := range nb.runnable() {
		if detail := c.differenceFrom(stored[i]); detail != "" {
			differences = append(differences, Difference{Cell: i + 1, Source: firstLine(c.Source), Detail: detail})
		}
	}
	return differences, nil
}

func (c *Cell) differenceFrom(stored Cell) string {
	was, now := settled(stored.Outputs), c.Outputs
	switch last := len(now) - 1; {
	case last >= 0 && now[last].Kind == Failure && !c.HasTag(tagFails):
		return "it fails: " + now[last].Text
	case c.HasTag(tagVaries) || slices.ContainsFunc(was, Output.isLiveControls):
		return ""
	case stored.Count == 0 && len(was) == 0 && len(now) > 0:
		return "it has no stored output: it was not run before the notebook was saved"
	}
	for i := range max(len(was), len(now)) {
		switch {
		case i >= len(now):
			return "it no longer gives " + was[i].describe()
		case i >= len(was):
			return "it now also gives " + now[i].describe()
		}
		if detail := now[i].differenceFrom(was[i]); detail != "" {
			return detail
		}
	}
	return ""
}

func (o Output) differenceFrom(stored Output) string {
	if o.Kind != stored.Kind || o.Name != stored.Name {
		return fmt.Sprintf("it gave %s and now gives %s", stored.describe(), o.describe())
	}
	switch o.Kind {
	case Failure:
		return prefixed("the error differs", similar.Text(stored.Text, o.Text))
	case Stream:
		return prefixed("the printed text differs", similar.Text(withoutCellNumbers(stored.Text), withoutCellNumbers(o.Text)))
	}
	forms := slices.Sorted(maps.Keys(o.Data))
	if was := slices.Sorted(maps.Keys(stored.Data)); !slices.Equal(was, forms) {
		return fmt.Sprintf("it was shown as %s and is now shown as %s", strings.Join(was, ", "), strings.Join(forms, ", "))
	}
	// In this order the plain text, which is the easiest to read, comes first.
	for _, mime := range slices.Backward(forms) {
		if detail := similar.Data(mime, stored.Data[mime], o.Data[mime]); detail != "" {
			return prefixed("the "+mime+" differs", detail)
		}
	}
	return ""
}

// withoutCellNumbers is for warnings, which name a cell by a number that depends
// on the order in which cells were run.
func withoutCellNumbers(text string) string {
	return regexp.MustCompile(`\bcell \d+, line`).ReplaceAllString(text, "cell n, line")
}

func prefixed(prefix, detail string) string {
	if detail == "" {
		return ""
	}
	return prefix + " " + detail
}

func (o Output) describe() string {
	switch o.Kind {
	case Stream:
		return fmt.Sprintf("%q on %s", firstLine(o.Text), o.Name)
	case Failure:
		return fmt.Sprintf("the error %q", firstLine(o.Text))
	}
	return fmt.Sprintf("the value %q", firstLine(string(o.Data["text/plain"])))
}
