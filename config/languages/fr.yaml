# French, model-written. English fills any gap.
answers:
  notFound: Je n'ai pas trouvé la réponse dans les documents.
  quotation: Ceci est une citation des documents.
  liveUnavailable: Les données en direct sont indisponibles, cette réponse vient donc des seuls documents.
  secretHidden: Votre message contenait un mot de passe, une clé ou un autre secret, que j'ai masqué avant de le lire. Si d'autres ont pu le voir, changez-le.
  missing: Absent des documents
  version: Ceci concerne la version {version}.
  currentVersion: Ceci concerne la version actuelle.
  listCut: La liste se poursuit peut-être dans la source ; consultez-la aussi.
  unsupported: Certains nombres ou extraits de code de cette réponse ne figurent pas dans les documents ; vérifiez-les dans la source.
  about: Je suis un bot qui répond aux questions de cette communauté à partir de ses documents, sources à l'appui. Posez votre question avec vos mots.
  greeting: Bonjour ! Posez-moi une question et je répondrai à partir des documents.
  thanks: Je vous en prie !
  upset: Désolé que cela n'ait pas aidé. Reformulez votre question ou dites-moi ce qui ne va pas.
  stuck: Je n'ai rien d'autre à proposer d'après les documents, le mieux est donc de demander à une personne.
  failedRounds: Deux de mes réponses n'ont pas aidé. Si celle-ci non plus, le mieux est de demander à une personne.
  wrong: Désolé. J'ai noté que cette réponse est fausse. Vous pouvez m'en dire plus ou demander à une personne.
  noted: N'hésitez pas si vous avez une question.
  pictureUnread: Je n'ai pas pu lire l'image. Merci d'écrire ce qu'elle montre.
  voiceUnread: Je n'ai pas compris le message vocal. Merci d'écrire votre question.
  textUnread: Je n'ai pas pu lire le fichier comme du texte. Merci de coller le passage utile.
  attachmentCut: Votre envoi est long, je n'en ai donc lu que des parties, comme le début, les erreurs et la fin.
failures:
  bad-key: &fault Le modèle n'a pas pu rédiger de réponse pour l'instant.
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
  spending-cap: &spent La limite d'utilisation du modèle est atteinte pour le moment.
  no-credit: *spent
  daily-limit: *spent
  budget: *spent
  rate-limit: La limite de requêtes du modèle est atteinte ; réessayez dans une minute.
  blocked: Le filtre de sécurité du modèle a bloqué cette question.
commands:
  ask: Poser une question
  reset: Oublier notre conversation
  stats: Voir la part de réponses réutilisées
  id: Voir votre id Telegram
  help: Voir ce que je sais faire
texts:
  start: Bonjour ! Je réponds aux questions à partir des documents de cette communauté, sources à l'appui. Posez la vôtre ou envoyez /help.
  help: En privé, envoyez simplement votre question. Dans un groupe, utilisez /ask@{bot}, mentionnez-moi ou répondez à mon message.
  helpPrivacy: 'Le mode confidentialité est actif : les simples mentions de @{bot} dans un groupe ne me parviennent pas. Utilisez /ask@{bot} ou une réponse.'
  sourcesTitle: Sources
  emptyQuestion: La question est vide. Écrivez-la après /ask, ou envoyez /ask en réponse à un message.
  longQuestion: Cette question est trop longue. La limite est de {limit} caractères.
  noText: Je lis le texte, les images, les messages vocaux et les fichiers texte, mais pas cela. Écrivez votre question.
  fileUnavailable: Telegram ne m'a pas transmis ce fichier. Renvoyez-le ou écrivez votre question.
  fileTooLarge: Ce fichier est trop lourd. La limite pour ce type est de {limit} Mo.
  voiceTooLong: Ce message vocal est trop long. La limite est de {limit} secondes.
  tooManyFiles: Il y a trop de fichiers. La limite est de {limit} par question.
  stats: "Questions reçues : {questions}.\nRéutilisées : {rate}. J'y ai répondu aussitôt avec une réponse antérieure : {exact} dans les mêmes termes, {paraphrase} en d'autres termes et {evidence} après des changements dans d'autres documents."
  warnOfInvitation: "Pour votre sécurité : une personne qui n'administre pas ce groupe a proposé de continuer en privé. Beaucoup le font de bonne foi, mais les escrocs le font aussi."
  warnOfName: "Pour votre sécurité : le nom d'un compte qui vous a répondu peut sembler officiel, mais ce compte n'administre pas ce groupe. C'est peut-être un hasard."
  warnAdvice: Le plus sûr est de rester dans le groupe. Ne donnez jamais de mot de passe, de code ni de phrase de récupération, et ne payez ni ne connectez jamais de portefeuille pour obtenir de l'aide.
  secretPosted: Votre message contenait une phrase de récupération ou une clé privée, et quiconque l'a vue peut s'en servir. Si elle appartient à un portefeuille, créez-en un nouveau avec une nouvelle phrase et transférez-y tout dès maintenant. S'il s'agit d'une autre clé, révoquez-la et remplacez-la. Ne l'utilisez plus, et ne croyez personne qui propose de la sécuriser ou de la récupérer.
  secretDeleted: J'ai supprimé le message, mais il a peut-être déjà été copié.
  secretStillThere: Supprimez aussi le message. Cela ne suffit pas, car il a peut-être déjà été copié.
  unknownCommand: Je ne connais pas cette commande. /help liste les miennes.
  busy: Désolé, j'ai beaucoup de questions en ce moment. Redemandez dans une minute.
  rateLimited: Cela fait beaucoup à la fois. Attendez une minute avant de redemander.
  failed: Désolé, un problème est survenu de mon côté. Réessayez.
  reset: C'est fait. J'ai oublié notre conversation.
  id: 'Votre id : {user}. Cette discussion : {chat}.'
  idAnonymous: 'Vous écrivez anonymement, je ne vois donc pas votre id. Cette discussion : {chat}.'
  adminsOnly: Seuls les administrateurs du bot peuvent faire cela.
  groupsUnchecked: Telegram ne m’a pas indiqué vos groupes pour l’instant. Réessayez dans une minute.
  whichProduct: Vous êtes dans des groupes sur plusieurs sujets. Duquel s’agit-il ?
  allProducts: Tous
  productChosen: 'En cas de doute, je répondrai sur : {spaces}. Envoyez /space pour changer.'
  oneProduct: Il n’y a rien à choisir. Je vous réponds à partir de tout ce que vos groupes peuvent voir.
  voteCounted: Merci de votre avis.
  voteRepeated: Vous avez déjà voté pour cette réponse.
  voteUnlinked: Désolé. Je réponds de nouveau à votre question.
  buttonExpired: Ce bouton a expiré.
  incidentOver: Cet incident est terminé. Si le problème persiste, reposez-moi la question.
  askHuman: Demander à une personne
  askersOnly: Seule la personne qui a posé la question peut faire cela.
  escalated: J'ai transmis votre question. La réponse arrivera ici.
  escalatedAlready: Votre question a déjà été transmise.
  escalationFailed: Je n'ai pas pu joindre l'équipe. Réessayez plus tard.
  humanAnswer: 'Un administrateur répond :'
  humanOffer: Dois-je transmettre cela à une personne ?
  passedOn: Je l'ai transmis à l'équipe. Pour me poser une question, utilisez /ask ou fermez la demande.
  closeTicket: Fermer
  ticketClosed: Cette demande est fermée.
  ticketClosedAlready: Il n'y a aucune demande ouverte.
