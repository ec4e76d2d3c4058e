// Package docs holds the manual, so that the phylonb binary carries it.
package docs

import "embed"

// Manual holds the manual's Markdown pages and, under figures/, their pictures.
//
//go:embed *.md figures
var Manual embed.FS
