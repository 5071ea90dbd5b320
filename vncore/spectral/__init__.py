"""The paper's stages: embedding, clustering, block matching, alignment and ranking."""
