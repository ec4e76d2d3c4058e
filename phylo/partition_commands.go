package phylo

// A list of parts has no place for a note. So a command of a NEXUS partition file that
// bears on the parts, and is not followed, is an error.

import (
	"slices"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/formats/seqfile"
	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// checkUnreadCommands lets a command for another program pass in the alignment's own
// file, since ReadAlignment lists it under the table.
func checkUnreadCommands(file *seqfile.PartitionFile, modelsGiven bool) error {
	for _, c := range file.Unread {
		place, name := textfile.AtLine(c.Line), strings.ToUpper(c.Name)
		switch meant := commandMeant(c.Name); {
		case meant != "" && c.Block == "":
			return place.Errorf("this %s stands outside any block; is there an END too early?", name)
		case meant != "" && c.Defines:
			return place.Errorf("the command %.40s is not known; did you mean %s?", name, strings.ToUpper(meant))
		case c.Block == "sets" && c.Defines && !strings.HasSuffix(name, "SET") && !strings.HasSuffix(name, "PARTITION"):
			return place.Errorf("the command %.40s has no place in a SETS block; is CHARSET missing before it?", name)
		case file.HasMatrix:
		case c.Effect == seqfile.ChoosesData:
			return place.Errorf("%s would leave out or weight some of the data, which parts cannot; "+
				"put it in [brackets], and choose the data with DropSites or Drop", name)
		case c.Effect == seqfile.SetsModel && !modelsGiven:
			return place.Errorf("the model that %s sets is not read; give the parts' models after the file, "+
				"or phylo.Model{} for them to share that of the call", name)
		}
	}
	return nil
}

// commandMeant returns the command of a partition that a name misspells or abbreviates, or "".
func commandMeant(name string) string {
	const mostSlips, shortestStart = 2, 4
	commands := []string{"charset", "charpartition", "partition"}
	i := slices.IndexFunc(commands, func(command string) bool {
		return len(name) >= shortestStart && strings.HasPrefix(command, name) ||
			typingSlips([]rune(name), []rune(command)) <= mostSlips
	})
	if i < 0 {
		return ""
	}
	return commands[i]
}
