# Arabic, model-written. English fills any gap.
answers:
  notFound: لم أجد إجابة عن ذلك في المستندات.
  quotation: هذا اقتباس من المستندات.
  liveUnavailable: البيانات المباشرة غير متاحة الآن، لذا تعتمد الإجابة على المستندات وحدها.
  secretHidden: احتوت رسالتك على كلمة مرور أو مفتاح أو سر آخر، وقد أخفيته قبل قراءتها. إن كان غيرك قد رآه فغيّره.
  missing: غير موجود في المستندات
  version: هذا يخص الإصدار {version}.
  currentVersion: هذا يخص الإصدار الحالي.
  listCut: قد تكون للقائمة تتمة في المصدر، فراجعه أيضًا.
  unsupported: بعض الأرقام أو الشيفرة في هذه الإجابة غير موجودة في المستندات، فتحقق منها في المصدر.
  about: أنا بوت أجيب عن أسئلة هذا المجتمع من مستنداته، مع ذكر المصادر. اسألني بأسلوبك.
  greeting: مرحبًا! اطرح سؤالك وسأجيب من المستندات.
  thanks: على الرحب والسعة!
  upset: يؤسفني أن ذلك لم يساعد. اسأل بصياغة أخرى أو أخبرني بما حدث.
  noted: اسألني متى شئت.
  pictureUnread: لم أستطع قراءة الصورة. اكتب ما تعرضه من فضلك.
  voiceUnread: لم أستطع فهم الرسالة الصوتية. اكتب سؤالك من فضلك.
  textUnread: لم أستطع قراءة الملف كنص. الصق الجزء المهم من فضلك.
  attachmentCut: ما أرسلته طويل، لذا قرأت أجزاء منه فقط، مثل بدايته وأخطائه ونهايته.
failures:
  bad-key: &fault تعذر على النموذج كتابة إجابة الآن.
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
  spending-cap: &spent نفد حد استخدام النموذج حاليًا.
  no-credit: *spent
  daily-limit: *spent
  budget: *spent
  rate-limit: بلغ النموذج حد الطلبات؛ حاول بعد دقيقة.
  blocked: حجب مرشح الأمان في النموذج هذا السؤال.
commands:
  ask: اطرح سؤالًا
  reset: انسَ محادثتنا
  stats: اعرض نسبة الإجابات المعاد استخدامها
  id: اعرض معرّفك في تيليجرام
  help: اعرض ما أستطيع فعله
texts:
  start: مرحبًا! أجيب عن الأسئلة من مستندات هذا المجتمع، مع ذكر المصادر. اسأل مباشرة أو أرسل /help.
  help: في المحادثة الخاصة أرسل سؤالك مباشرة. في المجموعة استخدم /ask@{bot} أو أشر إليّ أو رد على رسالتي.
  helpPrivacy: وضع الخصوصية مفعّل، لذا لا تصلني الإشارات العادية إلى @{bot} في المجموعة. استخدم /ask@{bot} أو الرد.
  sourcesTitle: المصادر
  emptyQuestion: السؤال فارغ. اكتبه بعد /ask أو أرسل /ask ردًا على رسالة.
  longQuestion: السؤال طويل جدًا. الحد {limit} حرف.
  noText: أستطيع قراءة النصوص والصور والرسائل الصوتية والملفات النصية، لا هذا. اكتب سؤالك من فضلك.
  fileUnavailable: لم يسلّمني تيليجرام هذا الملف. أعد إرساله أو اكتب سؤالك.
  fileTooLarge: الملف كبير جدًا. الحد لهذا النوع {limit} ميغابايت.
  voiceTooLong: الرسالة الصوتية طويلة جدًا. الحد {limit} ثانية.
  tooManyFiles: الملفات كثيرة جدًا. الحد {limit} للسؤال الواحد.
  stats: "الأسئلة حتى الآن: {questions}.\nنسبة إعادة الاستخدام: {rate}. أجبت عنها فورًا بإجابة سابقة: {exact} بالكلمات نفسها، و{paraphrase} بكلمات أخرى، و{evidence} بعد تغيّر مستندات أخرى."
  unknownCommand: لا أعرف هذا الأمر. يعرض /help أوامري.
  busy: عذرًا، لدي أسئلة كثيرة الآن. اسأل مجددًا بعد دقيقة.
  rateLimited: هذا كثير دفعة واحدة. انتظر دقيقة قبل أن تسأل مجددًا.
  failed: عذرًا، حدث خطأ من جهتي. حاول مجددًا.
  reset: تم. نسيت محادثتنا.
  id: 'معرّفك: {user}. هذه المحادثة: {chat}.'
  idAnonymous: 'أنت تكتب بهوية مجهولة، فلا أرى معرّفك. هذه المحادثة: {chat}.'
  adminsOnly: هذا متاح لمشرفي البوت فقط.
  voteCounted: شكرًا على رأيك.
  voteRepeated: سبق أن قيّمت هذه الإجابة.
  voteUnlinked: عذرًا. سأجيب عن سؤالك من جديد.
  buttonExpired: انتهت صلاحية هذا الزر.
  askHuman: اسأل شخصًا
  askersOnly: هذا متاح لصاحب السؤال فقط.
  escalated: أحلت سؤالك. ستصل الإجابة هنا.
  escalatedAlready: سبق أن أُحيل سؤالك.
  escalationFailed: تعذر الوصول إلى الفريق. حاول لاحقًا.
  humanAnswer: 'يجيب أحد المشرفين:'
  humanOffer: هل أحوّل هذا إلى أحد أعضاء الفريق؟
  passedOn: أرسلت ذلك إلى الفريق. لتسألني أنا، استخدم /ask أو أغلق الطلب.
  closeTicket: إغلاق
  ticketClosed: أُغلق هذا الطلب.
  ticketClosedAlready: لا يوجد طلب مفتوح.
