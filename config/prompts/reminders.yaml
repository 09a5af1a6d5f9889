# Is added to follow-up.md.
intent: >-
  Also give the message's intent. question: it asks something, or answers the bot's question. problem: the trouble goes on, or the member reports what they tried or now see.
  correction: the bot misunderstood what they meant or have. wrong: they say that the answer is false. human: they want a person. remark: thanks, success or chat, which needs no reply.
  For a problem or a correction, the question names the original trouble together with what is new. In doubt between remark and another, take the other.

# Sentences that are added to generate.md when they apply.
askBack: >-
  If the passages hold several different answers, the question does not say which applies, and they are too long to give side by side, reply with only
  "ASK_BACK: " and one short question to the member, in their language. If there are up to five choices, list them below it, each as "- " and a few words.
nextStep: >-
  The member's problem goes on. The asked block is their first question, each suggested block is what they were told, and the tried block after it is their reply.
  Give the next step from the passages that they have not tried or ruled out, in the language of their last reply. If there is none, reply with only NOT_FOUND.
style: The style block says how long, how plain or in which language the asker wants the answer. Write it that way.
cut: A passage that ends in […] belongs to a list or procedure that is not shown whole. If you use it, say so.
dated: >-
  Some passages are dated. Where two dated ones conflict, the newer wins. Where a dated one conflicts with one that has no date, give both, with the date.
  What follows "Re:" is the question that a passage replies to. It is no evidence, and you must never quote it.
today: >-
  The today block gives today's date. Where the answer depends on it, say whether a thing has ended, holds now or is still to come.
  "Today" in a dated passage means that passage's date. You do not know the time of day. If you count days, show the sum.
uncited: Your last reply cited no passage. Cite each claim as [S1], or reply with only NOT_FOUND.
unsupported: Your last reply held the numbers or code in the unsupported block, which no passage holds and no right sum gives. Answer without them, or show the right working.
