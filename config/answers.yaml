# What the bot says when no model writes the answer. The translations are in languages/, and a section such as `es:`
# here takes their place.
en:
  notFound: I could not find an answer to that in the documents.
  quotation: This is a quotation from the documents.
  liveUnavailable: Live data is unavailable just now, so this comes from the documents alone.
  secretHidden: Your message held a password, key or other secret, which I hid before reading it. If others may have seen it, replace it.
  pictureUnread: I could not read the picture. Please type what it shows.
  voiceUnread: I could not make out the voice note. Please type your question.
  textUnread: I could not read the file as text. Please paste the part that matters.
  attachmentCut: What you sent is long, so I read only parts of it, such as its start, its errors and its end.
  missing: Not in the documents
  version: This is for version {version}.
  currentVersion: This is for the current version.
  listCut: The list may go on in the source, so please look there too.
  unsupported: Some numbers or code in this answer are not in the documents, so please check them against the source.
  about: I am a bot that answers this community's questions from its documents, with sources. Ask me in your own words.
  greeting: Hello! Ask me a question and I will answer from the documents.
  thanks: You are welcome!
  upset: I am sorry that did not help. Ask again in other words, or tell me more about what went wrong.
  noted: Ask me whenever you have a question.
  stuck: I have nothing more to suggest from the documents, so it is best to ask a person.
  failedRounds: Two of my answers have not helped. If this does not either, it is best to ask a person.
  wrong: I am sorry. I have noted that this answer is wrong. You can tell me more, or ask a person.

# Added to a quotation, to say why the model did not write the answer. The log has the remedy.
failures:
  no-key: ''
  bad-key: The model refused the bot's API key.
  leaked-key: The bot's API key has been blocked.
  no-access: The bot's API key has no access to the model.
  retired-model: The configured model was not found; it may have been retired.
  wrong-url: The model was not found at the configured address.
  spending-cap: The model's spending cap is reached.
  no-credit: The model's credit is spent.
  daily-limit: The model's daily quota is used up.
  rate-limit: The model's rate limit was reached; try again in a minute.
  budget: Today's budget for the model is spent.
  unavailable: The model is unavailable just now.
  timeout: The model did not answer in time.
  rejected: The model rejected the request.
  blocked: The model's safety filter blocked this question.
  small-context: The question and its documents are too long for the model.
  recitation: The model withheld its reply, which copied the documents too closely.
  unreadable: ''
  empty: The model sent an empty reply.
  cut-off: The model's reply was cut off.
  malformed: The model's reply could not be read.
