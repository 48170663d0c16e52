//! Huffman codes themselves, step by step, for those who want a code and not a file.
