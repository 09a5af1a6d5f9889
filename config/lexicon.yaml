# The words behind question keys, small talk, follow-ups and the paraphrase guards. Lists are separated by
# commas and written in lower case. Add your community's own terms.

greetings: >-
  hi, hii, hiya, hello, hey, heya, howdy, yo, greetings, good morning, good afternoon, good evening, good day, gm,
  hola, buenas, buenos días, buenas tardes, buenas noches, olá, oi, bom dia, boa tarde, boa noite, bonjour, bonsoir,
  salut, hallo, guten tag, guten morgen, ciao, buongiorno, merhaba, halo, привет, здравствуйте, добрый день,
  добрый вечер, доброе утро, привіт, مرحبا, أهلا, السلام عليكم, 你好, 您好, こんにちは, 안녕하세요, สวัสดี, 👋
audience: there, all, everyone, everybody, guys, folks, team, bot, again, a todos, à tous, zusammen, всем
please: >-
  please, pls, plz, kindly, por favor, s'il vous plaît, s'il te plaît, svp, bitte, per favore, lütfen, пожалуйста,
  будь ласка, من فضلك, لو سمحت, 请问, 請問
thanks: >-
  thanks, thank you, thx, cheers, many thanks, thanks a lot, thanks so much, thank you so much,
  thank you very much, thanks in advance, thank you in advance, gracias, muchas gracias, obrigado, obrigada, merci,
  merci beaucoup, danke, vielen dank, grazie, teşekkürler, terima kasih, спасибо, большое спасибо, спасибо большое,
  благодарю, дякую, شكرا, شكراً, 谢谢, 多谢, ありがとう, ありがとうございます, 감사합니다, ขอบคุณ
# Other ways to end a question politely.
signOffs: 🙏
# A message of only these, greetings and thanks is small talk.
acknowledgements: ty, 👍, 🙏, ok, okay, great, cool, nice, perfect, awesome, got it, that helped, that worked, bye, goodbye
# Questions begin with these.
openers: >-
  how, what, what's, why, when, where, which, who, can, could, do, does, is, are, will, would, should, i, i'm, my,
  anyone, cómo, como, qué, dónde, comment, où, wie, was, wo, как, что, где, почему, كيف, ما
# A question that holds one of these may be about the word "please" or "thanks", so it keeps its courtesies.
aboutWords: say, word, phrase, spell, translate, translation, pronounce, dice, dire, traducir, traduire, перевод

# A question that begins with one of the first, or holds one of the second, may be a follow-up.
followUpOpeners: >-
  and, but, or, so, also, then, what about, how about, what if, why not, same, ok, okay, no, yes, i mean, y, pero,
  e, mas, et, mais, und, aber, а, и, но, тогда, و, وماذا, 那, 那么, 还有, では, じゃあ
followUpWords: >-
  it, its, it's, that, this, these, those, they, them, their, he, she, him, his, her, one, ones, more, else, other,
  another, instead, too, above, previous, former, latter, again, eso, esto, ese, esa, ello, isso, isto, ça, cela,
  dafür, davon, damit, dazu, это, этого, этом, его, её, ее, их, он, она, они, там, هذا, هذه, ذلك, 它, 这个, 那个, 呢,
  それ, これ

# These are true of anything, so a question made of them alone needs its conversation.
aspects: >-
  maximum, max, minimum, min, size, limit, price, cost, fee, charge, free, default, long, much, many, take, work, need,
  mean, example, difference, step, requirement, option, alternative, available, supported, version, get, use, find,
  happen, next, time, duration, deadline, safe, possible, detail, tell, explain, show
# With a mention in reply to someone, these add nothing to that person's question.
pointers: answer, help, question, look, check, see, know, explain, reply, idea, anyone, one, hi, hey
pointerFillers: >-
  can, could, would, will, you, u, this, that, it, the, a, at, with, to, on, him, her, them, his, their, out, any, ideas,
  do, here, above, someone, my, message, messages, thoughts, ответь, помоги, есть идеи, идеи, см, смотри, ayuda, responde,
  alguna idea, mira, ver, ajuda, alguma ideia, veja, une idée, voir, eine idee, siehe
# A call to the bot that holds one of these may mean the member's own last messages.
earlier: >-
  above, earlier, i wrote, i said, i posted, my last message, my previous message, ☝, 👆, ⬆, выше, вище, arriba, acima, ci-dessus,
  plus haut, oben, yukarıda, yukarıya, yukarıdaki, di atas, أعلاه, فوق, بالا, 上面, 上記, 上の

# With the greetings, thanks and acknowledgements above, these make up small talk, which costs no model call.
howAreYou: >-
  how are you, how are you doing, how's it going, what's up, qué tal, que tal, cómo estás, como estas, tudo bem, como vai,
  ça va, comment ça va, wie geht's, wie geht es dir, как дела, як справи, вітаю, доброго дня, nasılsın, selam, apa kabar, hai,
  selamat pagi, selamat siang, كيف حالك, سلام, درود, 你好吗, 嗨
moreThanks: >-
  that helps, this helps, it helps, that helps a lot, that helped, this helped, very helpful, that was helpful, that's helpful,
  much appreciated, appreciate it, i appreciate it, thanks for the help, thanks for your help, thank you for your help, ty, tysm,
  thanks a bunch, thanks a ton, thanks again, mil gracias, me sirvió, valeu, muito obrigado, muito obrigada, danke schön,
  dankeschön, спс, помогло, огромное спасибо, спасибо огромное, дуже дякую, допомогло, teşekkür ederim, sağ ol, makasih,
  شكرا لك, شكرا جزيلا, ممنون, مرسی, متشکرم, 谢谢你, 感谢
remarks: >-
  it works, it works now, that works, works now, it worked, worked, solved, fixed, all good, makes sense, that makes sense, i see,
  understood, noted, alright, all right, sure, good, fine, k, lol, haha, hahaha, hmm, wow, oh, ah, never mind, nevermind, nvm,
  no problem, see you, good night, vale, perfecto, genial, entendido, entendi, beleza, parfait, d'accord, super, alles klar, ок,
  окей, понятно, ясно, хорошо, отлично, заработало, пока, зрозуміло, добре, tamam, anladım, oke, baik, حسنا, باشه, 好的, 明白了
complaints: >-
  wrong, that's wrong, that is wrong, this is wrong, wrong answer, useless, not helpful, that didn't help, that did not help,
  that doesn't help, bad bot, stupid bot, you suck, wtf, ugh, no sirve, inútil, inutile, nutzlos, falsch, не помогло,
  бесполезно, неправильно, не допомогло, yanlış, 没用, 不对, 😡, 😠, 🤬, 😤, 👎, 😭, 😢, 😞, 😔, 😩, 😫, 🙄, 😒, 🤦, 💩, ☹, 🙁

# A reply that is one of the first and nothing else counts as a 👎. One of the second says that the problem goes on. A model
# reads every other reply.
saysWrong: >-
  wrong, wrong answer, that's wrong, that is wrong, this is wrong, that's incorrect, that is incorrect, incorrect, that's not true,
  неправильно, неверно, это неверно, неправильный ответ, це неправильно, incorrecto, eso es incorrecto, respuesta incorrecta,
  está errado, resposta errada, c'est faux, mauvaise réponse, falsch, das ist falsch, falsche antwort, yanlış, yanlış cevap,
  jawaban salah, إجابة خاطئة, اشتباه است, 不对, 错了, 間違っています
saysItPersists: >-
  that didn't help, that did not help, that doesn't help, didn't help, didn't work, that didn't work, it didn't work, that did not work,
  still not working, still doesn't work, it still doesn't work, still the same, не помогло, не сработало, всё равно не работает,
  не допомогло, sigue igual, no funcionó, sigue sin funcionar, não funcionou, continua igual, ça ne marche toujours pas,
  geht immer noch nicht, hat nicht geholfen, işe yaramadı, masih sama, tidak berhasil, لم ينجح, کار نکرد, 没用, 还是不行, だめでした
# With no model, a statement that holds one of these is taken for a problem that goes on.
trouble: >-
  still, same error, same problem, same issue, already, i tried, now i get, not working, doesn't work, does not work, no luck, всё ещё,
  все еще, всё равно, уже, та же ошибка, не работает, досі, вже, не працює, sigue, todavía, no funciona, ainda, não funciona, toujours,
  déjà, immer noch, schon, hâlâ, hala, masih, ما زال, هنوز, 还是, 仍然, まだ

# In a group, a message with no question mark is a question only if a sentence begins with one of the first or it holds one
# of the second.
questionOpeners: >-
  how, what, what's, whats, why, when, where, where's, which, who, can i, can you, can we, can someone, can anyone, could i,
  could you, could someone, do i, do you, do we, does, did you, is it, is there, is this, is the, is a, are there, are you, are the,
  will it, will i, will you, would you, should i, may i, and in, and for, and on, and with, and if,
  cómo, como, qué, dónde, cuándo, cuánto, cuál, por qué, puedo, onde, quando, quanto, qual, por que, posso, comment, où, quand,
  combien, pourquoi, quel, quelle, est-ce, wie, wo, wann, warum, welche, kann ich, gibt es, как, что, где, когда, почему, зачем,
  сколько, какой, какая, какие, можно, а если, а как, а для, як, що, де, коли, чому, скільки, чи, bagaimana, gimana, apa, apakah,
  kenapa, kapan, berapa, di mana, كيف, ما, ماذا, متى, أين, لماذا, هل, كم, چطور, چگونه, چرا, آیا
requests: >-
  tell me, show me, give me, explain, help me, need help, i need, i want to, i'd like, i would like, i can't, i cannot, i cant,
  i don't understand, doesn't work, does not work, not working, didn't work, getting an error, get an error, anyone know,
  dime, explica, explícame, necesito, ayúdame, no puedo, no funciona, me diga, preciso, não consigo, não funciona, expliquez,
  j'ai besoin, ne marche pas, erkläre, ich brauche, funktioniert nicht, подскажите, подскажи, расскажи, объясни, покажи, помогите,
  не могу, не работает, підкажіть, поясни, не можу, не працює, nasıl, neden, nerede, ne zaman, ne kadar, çalışmıyor, tolong,
  tidak bisa, اشرح, لا يعمل, کار نمی‌کند, 吗, 怎么, 如何, 为什么, 什么, 哪, 多少, 请问, ですか, ますか
# A question that holds one of these is put to the people present, and is never answered unasked or kept as a gap.
chatter: >-
  anyone here, anybody here, anyone up, anyone else, anyone around, anyone online, anyone watching, who else, who's up, who is up,
  who's here, who wants, you guys, y'all, everyone doing, everybody doing, your day, your weekend, the weather, lol, lmao, haha,
  do you think, your favorite, your favourite, how are you, how is everyone, how's everyone, what's up, did you see, for lunch,
  for dinner, как дела, кто ещё, кто еще, qué tal

# Words that show the language of a message which is too short for anything else to.
languageCues:
  en: hi, hello, hey, thanks, thank you, please, help, who are you, shorter
  es: hola, buenas, buenos días, gracias, por favor, qué tal, vale, quién eres, ayuda, adiós
  pt: olá, oi, bom dia, boa tarde, boa noite, obrigado, obrigada, valeu, tudo bem, por favor, ajuda
  fr: bonjour, bonsoir, salut, merci, ça va, d'accord, qui es-tu
  de: hallo, guten tag, guten morgen, danke, vielen dank, bitte, alles klar, wer bist du
  ru: привет, здравствуйте, добрый, доброе, спасибо, благодарю, пожалуйста, понятно
  uk: привіт, вітаю, доброго дня, дякую, будь ласка, зрозуміло, добре
  tr: merhaba, selam, teşekkürler, teşekkür ederim, lütfen, tamam, nasılsın, kimsin
  id: halo, hai, selamat, terima kasih, makasih, tolong, apa kabar, siapa, bagaimana, cara
  ar: مرحبا, أهلا, السلام عليكم, شكرا, شكراً, حسنا
  fa: سلام, درود, ممنون, مرسی, متشکرم, باشه
  zh: 你好, 您好, 谢谢, 多谢, 感谢, 好的

# These messages get BOT_ABOUT and the help text.
aboutBot: >-
  who are you, what are you, who r u, are you a bot, are you human, are you a human, are you a real person, are you an ai,
  what can you do, what do you do, what can you help with, what can you help me with, how can you help, how can you help me,
  what can i ask, what can i ask you, how do you work, how do i use you, what is this bot, what does this bot do,
  what can this bot do, what is your name, what's your name, introduce yourself, help,
  quién eres, quien eres, qué puedes hacer, que puedes hacer, quem é você, o que você faz, o que você pode fazer, qui es-tu,
  qui êtes-vous, que sais-tu faire, que peux-tu faire, wer bist du, was kannst du, кто ты, ты кто, кто вы, ты бот,
  что ты умеешь, что ты можешь, хто ти, що ти вмієш, sen kimsin, kimsin, ne yapabilirsin, siapa kamu, kamu siapa,
  apa yang bisa kamu lakukan, من أنت, ماذا يمكنك أن تفعل, تو کی هستی, چه کاری می‌توانی بکنی, 你是谁, 你能做什么, 你会做什么
# A message of only one of the first list and the fillers gets the offer of a human, and costs no model call. One of the first
# two lists beside one of the third only adds the "Ask a human" button, and the question is still answered.
humans: >-
  human, humans, human being, real person, live person, actual person, real people, live agent, real agent, human agent,
  human support, live support, human operator, live operator, talk to someone, speak to someone, talk to somebody,
  speak to somebody, speak with someone, talk to a person, speak to a person, humano, ser humano, persona real, agente humano,
  hablar con alguien, hablar con una persona, pessoa real, pessoa de verdade, atendente, atendimento humano, falar com alguém,
  falar com uma pessoa, humain, être humain, vraie personne, personne réelle, parler à quelqu'un, parler à une personne,
  mensch, menschen, echte person, echten person, mit jemandem sprechen, человек, человека, человеком, живой человек,
  живого оператора, людина, людину, людиною, insan, insanla, insana, gerçek kişi, gerçek biriyle, canlı destek, manusia,
  orang asli, orang sungguhan, إنسان, انسان, بشري, شخص حقيقي, آدم واقعی, فرد واقعی, 人工, 人工客服, 人工服务, 真人, 人間, 有人対応
staff: >-
  person, someone, somebody, agent, operator, admin, admins, administrator, moderator, mod, support, staff, representative,
  manager, customer service, persona, alguien, agente, operador, administrador, moderador, soporte, asesor, pessoa, alguém,
  suporte, quelqu'un, conseiller, opérateur, administrateur, modérateur, service client, jemandem, mitarbeiter, kundendienst,
  оператор, оператора, оператором, админ, админа, админом, администратора, администратором, модератора, поддержка, поддержку,
  поддержкой, менеджера, менеджером, адмін, адміна, адміном, адміністратора, адміністратором, підтримка, підтримку, підтримкою,
  operatör, operatöre, operatörle, yetkili, yetkiliyle, yetkiliye, temsilci, temsilciye, temsilciyle, yöneticiyle, biriyle, orang,
  petugas, agen, cs, موظف, بموظف, مشرف, المشرف, الدعم, بالدعم, شخص, خدمة العملاء, اپراتور, پشتیبان, پشتیبانی, ادمین, 客服, 管理员,
  オペレーター, 担当者
talkTo: >-
  talk, speak, chat with, contact, reach, call, connect me, transfer me, put me through, get me, escalate, hablar, contactar,
  pásame, comunícame, falar, conversar, chamar, chama, parler, contacter, joindre, passez-moi, sprechen, reden, verbinden,
  verbinde, kontaktieren, поговорить, связаться, позови, позовите, позвать, соедини, соедините, переключи, переключите,
  поговорити, зв'язатися, поклич, покличте, з'єднайте, konuşmak, görüşmek, konuşabilir, görüşebilir, bağla, bağlanmak, bicara,
  berbicara, ngobrol, hubungi, hubungkan, sambungkan, التحدث, أتحدث, التواصل, أتكلم, صحبت, وصل, 转, 转接, 找, 联系, 話したい,
  つないで, 代わって
humanFillers: >-
  i, i'd, me, we, can, could, may, would, like, want, wanna, need, get, give, let, just, now, you, to, with, a, an, the, your,
  real, live, actual, from, help, ask, no, not, bot, instead, quiero, quisiera, necesito, puedo, con, un, una, el, al, quero,
  queria, preciso, posso, gostaria, eu, de, com, um, uma, o, je, j'aimerais, veux, voudrais, peux, puis-je, j'ai besoin, d'un, à,
  avec, une, le, vrai, ich, will, möchte, kann, brauche, mich, sie, mit, einem, einen, einer, ein, dem, echten, echter, я, мне,
  меня, хочу, можно, нужен, нужна, с, со, на, живого, живым, живой, мені, мене, можна, потрібен, потрібна, з, із, жива, живу,
  живою, bir, beni, ile, gerçek, istiyorum, miyim, müşteri, saya, aku, mau, ingin, bisa, butuh, tolong, dengan, sama, ke, أريد,
  اريد, هل, يمكنني, ممكن, مع, إلى, الى, حقيقي, می‌خواهم, می‌خوام, میخوام, با, به, یک, یه, واقعی, کنم, کنید, کن, لطفا, 我, 要, 想,
  请, 帮, 可以, 吗, と, に, です, ください, お願いします
# After an answer, a message of only these, names of languages and the fillers below asks for that answer in another way.
styles: >-
  shorter, briefly, tl;dr, tldr, summarize, summarise, simpler, more simply, simple words, simple terms, eli5, longer,
  more detail, step by step, bullet points, one sentence, más corto, mais curto, plus court, kürzer, короче, покороче, проще,
  по-русски, по-английски, на русском, на английском, коротше, українською, daha kısa, lebih singkat, باختصار, بالعربية, 简短点
styleFillers: >-
  in, into, en, em, auf, 用, now, again, it, that, this, a bit, a little, much, even, make, say, write, answer, reply,
  explain, translate, can you, could you

# An answer is written for one day if its question holds one of these. The plain words for today, tomorrow, and this or the next
# week, month and year are known in thirty languages without being listed.
today: >-
  tonight, todays, tmrw, this morning, this afternoon, this evening, this weekend, next weekend, days left, days remain,
  what day is it, esta noche, este fin de semana, esta noite, ce soir, ce week-end, dieses wochenende, stasera, bu akşam,
  malam ini, в эти выходные, сегодняшний, вихідними, dziś, idag, imorgon, غدا, الليلة, امشب, 今晚, 这周, 这个周末, 今夜, 本日
# With one of these, or the word for now or yesterday, it is so only if the evidence names a date or a day of the week.
present: >-
  still, yet, already, currently, current, anymore, any more, any longer, at the moment, nowadays, ongoing, upcoming, soon, ago,
  the next, too late, expired, ended, started, is over, time left, how long until, how long till, how many days, how old,
  todavía, aún, aun, ya, sigue, siguen, actualmente, vigente, próximo, próxima, ainda, já, atualmente, encore, toujours, déjà,
  actuellement, prochain, prochaine, noch, schon, aktuell, derzeit, nächste, ancora, già, adesso, nog, hâlâ, hala, şu an, artık,
  devam ediyor, masih, sudah, saat ini, nadal, jeszcze, wciąż, fortfarande, stadig, fortsatt, vielä, még, încă, ještě, vẫn, còn,
  ещё, еще, уже, до сих пор, теперь, осталось, ближайший, ще, вже, досі, още, ما زال, مازال, لا يزال, ما زالت, لا تزال, حاليا,
  هنوز, الان, 还, 還, 仍, 目前, 已经, 現在, まだ, もう, 아직, 현재, ยัง, ตอนนี้, अभी, ακόμα, ακόμη, עדיין
kindsOfDay: >-
  weekday, weekdays, weekend, weekends, holiday, holidays, mon-fri, mon–fri, christmas, new year, fin de semana, fines de semana,
  festivos, feriados, week-end, jours fériés, werktags, wochenende, feiertagen, будни, будням, выходные, выходным, понедельника,
  пятницу, будні, вихідні, hafta içi, hafta sonu, akhir pekan, 周末, 周一, 节假日, 平日, 週末
# An answer is also written for one day if its evidence says that something ends on a date. The first of these stand a few words
# before the date, the second after it, and the third right before one that is less than a year away.
endsOn: >-
  until, till, til, through, thru, ends, ending, ended, end on, end of, expires, expire, expired, expiry, expiration, deadline, closes,
  no later than, last day, hasta, termina, finaliza, vence, caduca, fecha límite, até, expira, prazo, jusqu'au, jusqu'à,
  jusqu'en, jusqu’au, jusqu’à, se termine, date limite, bis, endet, frist, fino al, fino a, scade, tot, t/m, sampai, hingga, berakhir,
  ważna do, ważny do, trwa do, indtil, până, đến hết, до, заканчивается, истекает, действует по, закінчується, حتى, ينتهي, تنتهي, تا,
  截止, 截至, 有效期, 直到, 期限, ถึง, μέχρι, έως, עד
endsOnAfter: kadar, sona erer, asti, saakka, तक, 截止, 结束, 为止, 之前, 到期, まで, 終了, 까지
dueBy: by, before, to, al, antes del, au, avant le, vor dem, entro il, do, по, 至, 到
# With one of these, or a word for today, a taught answer is suggested to expire.
forAWhile: >-
  until, till, for now, for the time being, at the moment, temporarily, hasta, por ahora, temporalmente, até, por enquanto, jusqu'à,
  jusqu'au, jusqu’à, jusqu’au, bis morgen, bis auf weiteres, vorübergehend, fino a, sampai, sementara, şimdilik, временно, пока что,
  тимчасово, حتى, مؤقتا, فعلا, 暂时, 截止, 一時的
# A date after one of these only says when a page was written.
stamps: >-
  updated, last update, modified, edited, revised, reviewed, published, posted, written, copyright, ©, actualizado, actualización,
  publicado, atualizado, atualização, mis à jour, mise à jour, publié, aktualisiert, stand, обновлено, опубликовано, оновлено,
  güncelleme, diperbarui, آخر تحديث, 更新

# A question gets an incident's notice if the two share a subject. None of these words is one. A question that has no subject
# gets the notice if it holds one of the first.
outages: >-
  down, outage, offline, unavailable, broken, not working, doesn't work, working, fail, fails, failing, failed, error, errors, problem,
  problems, issue, issues, trouble, incident, maintenance, slow, delay, delays, delayed, stuck, paused, suspended, degraded, status,
  going on, caído, caída, funciona, falla, problema, problemas, mantenimiento, retrasos, fora do ar, erro, manutenção, panne,
  problème, erreur, störung, fehler, wartung, funktioniert, сбой, не работает, не работают, ошибка, проблема, проблемы, недоступен,
  недоступны, задерживаются, приостановлен, техработы, збій, не працює, помилка, arıza, sorun, hata, bakım, çalışmıyor, gangguan,
  masalah, عطل, مشكلة, صيانة, اختلال, مشکل, 故障, 维护, 暂停, 问题, 延迟, 障害
incidentFillers: >-
  today, tomorrow, now, right now, moment, temporarily, temporary, due, because, known, aware, investigating, looking, fix, fixing,
  fixed, resolve, resolved, back, expected, update, updates, heads up, attention, notice, note, urgent, sorry, apologies, patience,
  inconvenience, experiencing, seeing, affected, users, members, customers, people, service, system, everything, something,
  anything, wrong, utc, usual, hoy, ahora, temporalmente, estamos, hoje, actuellement, heute, сегодня, сейчас, временно, внимание,
  тимчасово, сьогодні, 今天, 暂时

negations: >-
  not, no, never, without, cannot, cant, dont, doesnt, didnt, wont, isnt, arent, wasnt, hasnt, havent, couldnt,
  shouldnt, unable, none, neither, nor, non, except, nunca, sin, não, sem, ne, pas, jamais, sans, nicht, kein, keine,
  keinen, nie, ohne, senza, niet, geen, değil, tidak, bukan, не, нет, нельзя, без, никогда, ні, لا, لم, لن, ليس, بدون,
  不, 没, 无, 未, 沒, ない, ません, 않, 못, ไม่, नहीं

numbers:
  '0': zero
  '2': two, twice, dos, deux, zwei, два, две
  '3': three, tres, trois, drei, три
  '4': four, cuatro, quatre, vier, четыре
  '5': five, cinco, cinq, fünf, пять
  '6': six, seis, sechs, шесть
  '7': seven, siete, sieben, семь
  '8': eight, ocho, huit, acht, восемь
  '9': nine, nueve, neun, девять
  '10': ten, diez, dix, zehn, десять
  '11': eleven
  '12': twelve, dozen
  '13': thirteen
  '14': fourteen
  '15': fifteen
  '16': sixteen
  '17': seventeen
  '18': eighteen
  '19': nineteen
  '20': twenty
  '30': thirty
  '40': forty
  '50': fifty
  '60': sixty
  '70': seventy
  '80': eighty
  '90': ninety
  '100': hundred
  '1000': thousand
  '1000000': million
  '1000000000': billion

# These mark the two ends of a direction.
from: from, out, de, desde, depuis, von, aus, da, из, с, со, от, з, من, 从, 從
to: to, into, onto, a, al, hacia, para, à, vers, nach, zu, auf, в, на, к, до, إلى, 到, 至
# Two things that change places around one of these change the question.
pivots: than, before, after, over, for, with, by, in, on, inside, under, per, as, que, als, чем, 比, 成, から

# In each line, `|` separates things that exclude each other, and commas separate names for one thing.
questionWords:
  - when | where | who | why
  - cuándo | dónde | quién
  - когда | где | кто | почему
units:
  - ms, millisecond | second, sec | minute | hour, hr, hourly | day, daily | week, weekly | month, monthly | year, yearly, annual, annually
  - bit | byte | kb, kilobyte | mb, megabyte | gb, gigabyte | tb, terabyte | kib | mib | gib | tib | kbps | mbps | gbps
  - mm | cm | meter, metre | km, kilometer, kilometre | inch | foot, feet | mile
  - mg | gram | kg, kilogram | lb | oz, ounce | ton | ml | liter, litre | gallon
  - celsius | fahrenheit | kelvin
  - dollar, usd | euro, eur | pound, gbp, sterling | yen, jpy | yuan, cny | rupee, inr | ruble, rub | cent
  - час | минута | день, дней | неделя | месяц | год
  - minuto | hora | día | semana | mes | año
  - heure | jour | semaine | mois | année
  - stunde | woche | monat | jahr
  - 每小时 | 每天, 每日 | 每周 | 每月 | 每年
alternatives:
  - python | java | javascript, js, node | typescript | ruby | php | golang, go | rust | kotlin | swift | perl | scala
  - windows | linux, ubuntu | macos, mac | android | ios, iphone
  - chrome | firefox | safari | edge
  - mysql | postgres, postgresql | mariadb | oracle | sqlite | mongodb
  - btc, bitcoin | eth, ethereum | usdt, tether | usdc | sol, solana | bnb | xrp
  - http | https | tcp | udp | ftp | ssh
  - json | xml | csv | yaml | pdf
  - monday | tuesday | wednesday | thursday | friday | saturday | sunday
  - january | february | march | april | june | july | august | september | october | november | december
  - yesterday | today | tomorrow
  - first | second | third | last
opposites:
  - enable, activate | disable, deactivate
  - 'on | off'
  - start, begin, resume, launch | stop, end, pause, halt
  - open | close
  - add, create, insert, attach, install, open | remove, delete, erase, detach, uninstall, close
  - buy, purchase | sell
  - deposit | withdraw, withdrawal
  - send, sent, outgoing, outbound | receive, incoming, inbound
  - import | export
  - upload | download
  - upgrade | downgrade
  - increase, raise, extend, grow | decrease, reduce, lower, shrink
  - maximum, max, highest, largest, most | minimum, min, lowest, smallest, least
  - more, above, higher, larger, bigger | less, fewer, below, lower, smaller
  - faster | slower
  - before | after
  - login, signin | logout, signout
  - allow, accept, approve, grant, permit | deny, decline, reject, refuse, revoke, block, forbid, ban
  - activate | block, freeze
  - promote | demote
  - over | under
  - inside, within | outside
  - show, reveal | hide
  - join, enter | leave, exit, quit
  - encrypt | decrypt
  - encode | decode
  - include | exclude
  - push | pull
  - read | write
  - input | output
  - lend | borrow
  - public | private
  - internal | external
  - ascending | descending
  - backup | restore
  - succeed, success, work, pass | fail, failure
  - subscribe, renew | unsubscribe, cancel
  - 'true | false'
  - включить, включать, подключить | выключить, выключать, отключить, отключать
  - добавить, создать, установить | удалить
  - открыть | закрыть
  - купить | продать
  - пополнить, внести | вывести, снять
  - войти | выйти
  - увеличить | уменьшить
  - отправить | получить
  - минимальный, минимум | максимальный, максимум
  - mínimo, mínima | máximo, máxima
  - enviar, envío | recibir, recibo, receber
  - abrir, abro | cerrar, cierro, fechar
  - comprar | vender
  - depositar | retirar, sacar
  - añadir, agregar, crear, adicionar | eliminar, borrar, quitar, remover
  - subir, aumentar | bajar, descargar, reducir
  - ouvrir | fermer
  - acheter | vendre
  - déposer | retirer
  - envoyer | recevoir
  - 'an, ein | ab, aus'
  - ajouter, créer | supprimer
  - einschalten | ausschalten
  - kaufen | verkaufen
  - einzahlen | auszahlen, abheben
  - hinzufügen, erstellen | löschen, entfernen
  - تفعيل, تشغيل | تعطيل, إيقاف
  - 启用, 开启, 打开 | 禁用, 关闭, 停用
  - 添加, 创建, 安装 | 删除, 卸载
  - 买 | 卖
  - 充值, 存款 | 提现, 取款
  - 上传, 导入 | 下载, 导出
  - 最低, 最小, 最少 | 最高, 最大, 最多
  - 登录 | 退出, 注销
  - 有効 | 無効
  - ログイン | ログアウト
  - شراء, أشتري | بيع, أبيع
# A word with one of these in front is the opposite of the word without it.
oppositePrefixes: un, dis, de, des, dés, non, in, im, ir, anti, не, раз, де
# So are two words that have one of each side in front of the same base.
opposedPrefixes:
  - en, in, im, pro, con | dis, de, ex
  - за, в, под | раз, вы, от
  - an, ein, hoch | ab, aus, herunter, runter
