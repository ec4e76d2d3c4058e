package pruning

// Memory estimates the bytes that an [Engine] and its terms take on a fully
// resolved tree: for a likelihood, or for its gradient too.
func Memory(shape Shape, patterns *Patterns, workers int, gradient bool) float64 {
	tips, components := float64(len(patterns.Codes)), float64(shape.Components)
	jobs := (&Engine{Setup: Setup{Patterns: patterns}}).jobs()
	terms := 2 * tips * components * float64(shape.States*shape.States)
	tables := tips * components * float64(Tips{Patterns: patterns, States: shape.States}.TableSize())
	floats := terms + terms/2 + tables // the engine has its own copy of the inner branches' matrices
	if gradient {
		const stepsPerSaved = 8 // messages that pass between segments, on a tree of any shape
		messages := (components*tips/stepsPerSaved + segment) * float64(min(Tile, patterns.Len())*shape.States)
		floats += float64(1+jobs)*terms + float64(min(workers, jobs))*messages
	}
	return 8 * floats
}
