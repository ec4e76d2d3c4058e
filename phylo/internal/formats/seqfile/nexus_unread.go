package seqfile

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/formats/nexus"
	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// An UnreadCommand is a command of NEXUS that the readers here do not follow.
type UnreadCommand struct {
	Name, Block string // in lower case; outside any block, that is ""
	Line        int
	Effect      Effect
	Defines     bool // whether it has an =, as a charset does
}

// An Effect is what a command would do to an analysis by the program that it is meant for.
type Effect int

// Most commands have no effect on the data or the model.
const (
	NoEffect    Effect = iota
	ChoosesData        // leaves out or weights sites or sequences
	SetsModel
)

func effectOf(name string, arguments []byte) Effect {
	switch name {
	case "exset", "exclude", "delete", "wtset", "weights":
		if !bytes.HasSuffix(arguments, []byte("=")) { // Mesquite's empty set
			return ChoosesData
		}
	case "lset", "prset":
		return SetsModel
	}
	return NoEffect
}

// passOverCommand names a command that would change an analysis, or that has no place
// where it stands, and otherwise the block.
func (r *reader) passOverCommand(c *nexus.Command, file *nexusContents) {
	switch c.Name {
	case "begin", "title", "link", "dimensions", "taxlabels", "ids", "blockid":
		return
	}
	line := textfile.Line{Number: r.text.LineNumber(c.Offset)}
	name := fmt.Sprintf("%.30s", strings.ToUpper(c.Name))
	lexer := c.Arguments()
	arguments := bytes.TrimSpace(lexer.Rest())
	effect := effectOf(c.Name, arguments)
	file.unread = append(file.unread,
		UnreadCommand{c.Name, c.Block.Name, line.Number, effect, bytes.ContainsRune(arguments, '=')})
	switch {
	case c.Block.Name == "":
		r.passOver(name+" outside any block", line)
	case effect == ChoosesData:
		r.passOver(name+", so no site or sequence is left out or weighted", line)
	case effect == SetsModel:
		r.passOver(name+", so its model is not used", line)
	case bytes.HasSuffix(arguments, []byte("=")): // an empty set
	case holdsCharacters(c.Block):
		r.passOver("the command "+name, line)
	default:
		r.passOver(fmt.Sprintf("commands in the %.30s block", strings.ToUpper(c.Block.Name)), textfile.Line{})
	}
}
