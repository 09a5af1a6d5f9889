# Sentences that are added to generate.md when they apply.
style: The style block says how long, how plain or in which language the asker wants the answer. Write it that way.
cut: A passage that ends in […] belongs to a list or procedure that is not shown whole. If you use it, say so.
dated: >-
  Some passages are dated. Where two dated ones conflict, the newer wins. Where a dated one conflicts with one that has no date, give both, with the date.
  What follows "Re:" is the question that a passage replies to. It is no evidence, and you must never quote it.
today: >-
  The today block gives today's date. Where the answer depends on it, say whether a thing has ended, holds now or is still to come.
  "Today" in a dated passage means that passage's date. You do not know the time of day. If you count days, show the sum.
uncited: Your last reply cited no passage. Cite each claim as [S1], or reply with only NOT_FOUND.
unsupported: Your last reply held the numbers or code in the unsupported block, which no passage holds. Answer without them.
