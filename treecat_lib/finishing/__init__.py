"""What is done with scaffolds: sequences, annotation, submission, primers, misassemblies."""
