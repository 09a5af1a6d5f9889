# German, model-written. English fills any gap.
answers:
  notFound: Dazu habe ich in den Dokumenten keine Antwort gefunden.
  quotation: Dies ist ein Zitat aus den Dokumenten.
  liveUnavailable: Live-Daten sind gerade nicht verfügbar, daher stammt dies nur aus den Dokumenten.
  secretHidden: Deine Nachricht enthielt ein Passwort, einen Schlüssel oder ein anderes Geheimnis, das ich vor dem Lesen verborgen habe. Falls andere es sehen konnten, ersetze es.
  missing: Nicht in den Dokumenten
  version: Das gilt für Version {version}.
  currentVersion: Das gilt für die aktuelle Version.
  listCut: Die Liste geht in der Quelle vielleicht weiter, sieh bitte auch dort nach.
  unsupported: Einige Zahlen oder Code in dieser Antwort stehen nicht in den Dokumenten, prüfe sie bitte in der Quelle.
  about: Ich bin ein Bot und beantworte die Fragen dieser Community aus ihren Dokumenten, mit Quellen. Frag mich in deinen eigenen Worten.
  greeting: Hallo! Stell mir eine Frage, und ich antworte aus den Dokumenten.
  thanks: Gern geschehen!
  upset: Schade, dass das nicht geholfen hat. Frag mit anderen Worten oder beschreibe, was schiefging.
  stuck: Aus den Dokumenten kann ich nichts weiter vorschlagen, frag daher am besten einen Menschen.
  failedRounds: Zwei meiner Antworten haben nicht geholfen. Falls auch diese nicht hilft, frag am besten einen Menschen.
  wrong: Entschuldige. Ich habe vermerkt, dass diese Antwort falsch ist. Erzähl mir mehr oder frag einen Menschen.
  noted: Frag mich jederzeit.
  pictureUnread: Ich konnte das Bild nicht lesen. Bitte schreib, was es zeigt.
  voiceUnread: Ich konnte die Sprachnachricht nicht verstehen. Bitte schreib deine Frage.
  textUnread: Ich konnte die Datei nicht als Text lesen. Bitte füge den wichtigen Teil ein.
  attachmentCut: Das Gesendete ist lang, daher habe ich nur Teile gelesen, etwa den Anfang, die Fehler und das Ende.
failures:
  bad-key: &fault Das Modell konnte gerade keine Antwort schreiben.
  leaked-key: *fault
  no-access: *fault
  retired-model: *fault
  wrong-url: *fault
  unavailable: *fault
  timeout: *fault
  rejected: *fault
  small-context: *fault
  recitation: *fault
  empty: *fault
  cut-off: *fault
  malformed: *fault
  spending-cap: &spent Das Nutzungslimit des Modells ist vorerst erreicht.
  no-credit: *spent
  daily-limit: *spent
  budget: *spent
  rate-limit: Das Anfragelimit des Modells ist erreicht; versuche es in einer Minute erneut.
  blocked: Der Sicherheitsfilter des Modells hat diese Frage blockiert.
commands:
  ask: Eine Frage stellen
  reset: Unser Gespräch vergessen
  stats: Anteil wiederverwendeter Antworten zeigen
  id: Deine Telegram-ID zeigen
  help: Zeigen, was ich kann
texts:
  start: Hallo! Ich beantworte Fragen aus den Dokumenten dieser Community, mit Quellen. Frag einfach oder sende /help.
  help: Im privaten Chat sende einfach deine Frage. In einer Gruppe nutze /ask@{bot}, erwähne mich oder antworte auf meine Nachricht.
  helpPrivacy: Der Privatsphäre-Modus ist an, daher erreichen mich bloße Erwähnungen von @{bot} in Gruppen nicht. Nutze /ask@{bot} oder eine Antwort.
  sourcesTitle: Quellen
  emptyQuestion: Die Frage ist leer. Schreib sie hinter /ask oder sende /ask als Antwort auf eine Nachricht.
  longQuestion: Die Frage ist zu lang. Die Grenze liegt bei {limit} Zeichen.
  noText: Ich lese Text, Bilder, Sprachnachrichten und Textdateien, aber das nicht. Bitte tippe deine Frage.
  fileUnavailable: Telegram hat die Datei nicht übergeben. Sende sie erneut oder tippe deine Frage.
  fileTooLarge: Die Datei ist zu groß. Die Grenze für diese Art liegt bei {limit} MB.
  voiceTooLong: Die Sprachnachricht ist zu lang. Die Grenze liegt bei {limit} Sekunden.
  tooManyFiles: Das sind zu viele Dateien. Die Grenze liegt bei {limit} pro Frage.
  stats: "Fragen bisher: {questions}.\nWiederverwendet: {rate}. So viele konnte ich sofort mit einer früheren Antwort beantworten: {exact} im selben Wortlaut, {paraphrase} in anderen Worten und {evidence} nach Änderungen an anderen Dokumenten."
  warnOfInvitation: 'Ein Hinweis zu deiner Sicherheit: Jemand, der hier kein Admin ist, hat vorgeschlagen, privat weiterzuschreiben. Viele meinen es gut, aber auch Betrüger tun das.'
  warnOfName: 'Ein Hinweis zu deiner Sicherheit: Ein Name, der dir geantwortet hat, kann offiziell wirken, aber dieses Konto ist hier kein Admin. Das kann Zufall sein.'
  warnAdvice: Am sichersten bleibst du in der Gruppe. Gib niemandem ein Passwort, einen Code oder eine Seed-Phrase, und zahle nie für Hilfe und verbinde dafür keine Wallet.
  secretPosted: Deine Nachricht enthielt eine Seed-Phrase oder einen privaten Schlüssel, und wer sie gesehen hat, kann das nutzen. Geht es um eine Wallet, lege eine neue mit neuer Phrase an und übertrage jetzt alles dorthin. Ist es ein anderer Schlüssel, widerrufe und ersetze ihn. Verwende das Alte nie wieder, und traue niemandem, der anbietet, es zu sichern oder wiederherzustellen.
  secretDeleted: Ich habe die Nachricht gelöscht, aber sie kann schon kopiert worden sein.
  secretStillThere: Lösche auch die Nachricht. Das allein reicht nicht, denn sie kann schon kopiert worden sein.
  unknownCommand: Diesen Befehl kenne ich nicht. /help zeigt meine.
  busy: Entschuldige, ich habe gerade viele Fragen. Frag bitte in einer Minute noch einmal.
  rateLimited: Das ist viel auf einmal. Warte bitte eine Minute, bevor du wieder fragst.
  failed: Entschuldige, bei mir ist etwas schiefgegangen. Versuche es bitte erneut.
  reset: Erledigt. Ich habe unser Gespräch vergessen.
  id: 'Deine ID: {user}. Dieser Chat: {chat}.'
  idAnonymous: 'Du schreibst anonym, daher sehe ich deine ID nicht. Dieser Chat: {chat}.'
  adminsOnly: Das können nur die Admins des Bots.
  groupsUnchecked: Telegram hat mir gerade nicht mitgeteilt, in welchen Gruppen du bist. Versuche es bitte in einer Minute erneut.
  whichProduct: Du bist in Gruppen zu mehreren Themen. Welches meinst du?
  allProducts: Alle
  productChosen: 'Im Zweifel antworte ich zu: {spaces}. Mit /space änderst du das.'
  oneProduct: Es gibt nichts zu wählen. Ich antworte dir aus allem, was deine Gruppen sehen können.
  voteCounted: Danke für die Rückmeldung.
  voteRepeated: Du hast diese Antwort schon bewertet.
  voteUnlinked: Entschuldige. Ich beantworte deine Frage neu.
  buttonExpired: Diese Schaltfläche ist abgelaufen.
  incidentOver: Diese Störung ist vorbei. Wenn das Problem bleibt, frag mich noch einmal.
  askHuman: Einen Menschen fragen
  askersOnly: Das kann nur, wer gefragt hat.
  escalated: Ich habe deine Frage weitergeleitet. Die Antwort kommt hierher.
  escalatedAlready: Deine Frage wurde schon weitergeleitet.
  escalationFailed: Ich konnte das Team nicht erreichen. Versuche es bitte später.
  humanAnswer: 'Ein Admin antwortet:'
  humanOffer: Soll ich das an einen Menschen weitergeben?
  passedOn: Ich habe das an das Team weitergegeben. Um mich zu fragen, nutze /ask oder schließe die Anfrage.
  closeTicket: Schließen
  ticketClosed: Diese Anfrage ist geschlossen.
  ticketClosedAlready: Es gibt keine offene Anfrage.
