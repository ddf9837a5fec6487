"""What the machine needs: vector instructions, compiling, threads and memory. None of the paper is here."""
