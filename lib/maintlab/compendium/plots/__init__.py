"""Drawing: the shared style, state diagrams, and one module of plots for each paper."""
