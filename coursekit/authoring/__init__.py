"""From the notebooks to what is given out: `sirlib build` and `sirlib handout`."""
