package matrixfile

import (
	"bufio"
	"fmt"
	"io"
	"strconv"

	"github.com/phylonb/phylonb/phylo/internal/formats/seqfile"
)

// WritePHYLIP writes a square matrix as PHYLIP's distance programs read it, with every digit.
func WritePHYLIP(to io.Writer, names []string, distance func(i, j int) float64) error {
	labels, err := seqfile.PHYLIPLabels(names)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(to) // it keeps its first error for Flush
	_, _ = fmt.Fprintf(w, "%5d\n", len(names))
	var line []byte
	for i, label := range labels {
		line = append(line[:0], label...)
		for j := range labels {
			line = strconv.AppendFloat(line, distance(i, j), 'f', -1, 64)
			line = append(line, ' ')
		}
		line[len(line)-1] = '\n'
		_, _ = w.Write(line)
	}
	return w.Flush()
}
