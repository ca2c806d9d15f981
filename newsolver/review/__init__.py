"""All that is needed to judge a change to the search graph, beside the rules that it changes."""
