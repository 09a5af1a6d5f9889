# Sentences that are added to generate.md when they apply.
style: The style block says how long, how plain or in which language the asker wants the answer. Write it that way.
cut: A passage that ends in […] belongs to a list or procedure that is not shown whole. If you use it, say so.
uncited: Your last reply cited no passage. Cite each claim as [S1], or reply with only NOT_FOUND.
unsupported: Your last reply held the numbers or code in the unsupported block, which no passage holds. Answer without them.
