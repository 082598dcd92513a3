"""From a spec's text to its model: `syntax` parses, `includes` gathers, and `resolve` builds."""
