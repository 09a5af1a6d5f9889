# The words by which the bot knows a false helper. Lists are separated by commas and written in lower case. Look-alike
# letters are allowed for. Add your community's own terms.

# A name that holds one of these claims to speak for the community.
titles: >-
  admin, admins, administrator, moderator, helpdesk, help desk, help center, help centre, helpline, service desk, customer care,
  customer service, customer support, tech support, technical support, live support, official support, support team,
  support desk, support agent, support center, support service, support chat, community manager, soporte, administrador,
  moderador, atención al cliente, suporte, atendimento, service client, administrateur, modérateur, assistance technique,
  kundendienst, kundenservice, поддержка, поддержки, техподдержка, админ, администратор, модератор, підтримка, підтримки,
  адмін, адміністратор, destek, yönetici, müşteri hizmetleri, layanan pelanggan, الدعم, خدمة العملاء, پشتیبانی, ادمین, 客服,
  管理员, 技术支持, サポート
# So does one that ends in one of these. "Support Our Troops" does not.
closingTitles: support
# And so does one of these alone, or beside a word of the group's or the bot's name.
weakTitles: support, official, team, staff, mod, help, service, assistant, oficial, equipo, команда, 官方
# These hold a title and claim nothing.
notTitles: >-
  not admin, not an admin, not support, sys admin, system admin, system administrator, network admin, linux admin,
  системный администратор

# A reply invites the asker into private if it holds one of these,
invitations: >-
  dm me, pm me, inbox me, message me, msg me, text me, contact me, whatsapp me, chat me, hit me up, reach me, reach out to me,
  write to me, write me directly, write me now, get in touch with me, send me a message, send me a msg, send me a text,
  drop me a message, shoot me a message, dm us, dm you, pm you, inbox you, dm'd you, dmed you, pm'd you, pmed you, dm sent,
  my dms, in my dm, to my dm, check inbox, escríbeme, escribime, contáctame, mándame un mensaje, envíame un mensaje,
  me chama, me chame, me manda mensagem, fale comigo, écris-moi, écrivez-moi, contactez-moi, contacte-moi, mp moi, schreib mir,
  schreiben sie mir, kontaktiere mich, напиши мне, напишите мне, пиши мне, пишите мне, свяжитесь со мной, в личку, в личке,
  в личные сообщения, в лс, напишіть мені, напиши мені, в особисті, у приват, bana yaz, bana yazın, özelden yaz, özelden yazın,
  özele gel, dm at, dm atın, dm saya, pm saya, chat saya, hubungi saya, japri, راسلني, تواصل معي, على الخاص, في الخاص, تعال خاص,
  پیوی, پی وی, به من پیام, 私信我, 私聊我, 私我, 加我, 联系我, 私信你, dmください, dmして
# or one of the first list just before one of the second, or one of the second alone,
contactVerbs: >-
  dm, pm, inbox, message, messaged, msg, contact, write, reach out, get in touch, chat, talk, speak, discuss, continue, come,
  send, sent, drop, shoot, check, escribe, escríbele, contacta, habla, hablemos, manda, envía, chama, chame, fala, écris,
  écrivez, contactez, viens, venez, envoie, schreib, schreibe, напиши, напишите, пиши, пишите, обратитесь, свяжитесь, напишіть,
  зверніться, hubungi, cek, 联系, 私信, 私聊
privatePlaces: >-
  dm, dms, a pm, in pm, your pm, inbox me, my inbox, privately, in private, private message, private msg, private chat,
  direct message, personal message, on whatsapp, via whatsapp, por privado, al privado, en privado, mensaje privado, no privado,
  no pv, en privé, en mp, message privé, privat, per pn, лично
# or one of these just before an account that is neither an admin's nor named in the documents,
referrals: >-
  dm, pm, inbox, message, msg, contact, write to, reach out, get in touch, chat with, talk to, speak to, speak with, escribe,
  escríbele, contacta, chama, chame, fale com, contactez, écrivez, schreib, kontaktiere, напиши, напишите, пиши, пишите,
  обратитесь, свяжитесь, напишіть, зверніться, hubungi, تواصل مع, 联系, 私信, 私聊
# or one of these in a reply that names such an account.
recommendations: >-
  dm him, dm her, dm them, pm him, pm her, message him, message her, message them, contact him, contact her, text him, text her,
  write to him, write to her, reach out to him, reach out to her, напишите ему, напиши ему, напишите ей, напиши ей

# These may stand beside a private place that is alone, or between a negation and an invitation.
fillers: please, pls, plz, kindly, just, ever, will, should, now, asap, sir, dear, bro, mate, for help, for assistance
# An invitation is none after one of the first list, or beside one of the second.
negations: don't, dont, not, no, never, won't, wont, stop, nobody, no one, no need to, nunca, não, не, jangan, لا, 不要, 不会, 别
cautions: >-
  scam, scams, scammer, scammers, fake, impostor, impostors, beware, ignore, anyone who, anybody who, people who, whoever,
  if anyone, if someone, estafa, estafador, golpe, arnaque, betrug, мошенник, мошенники, шахраї, 骗子
# It is no invitation to be sent to one of these in private.
officials: bot, bots, botfather, an admin, the admins, a moderator, the moderators, боту, бота, 机器人
# Nor to one of these accounts, which are Telegram's own or a way to call the admins.
officialAccounts: botfather, botsupport, spambot, admin, admins, mods, moderator, moderators, support
# These are read as if they were not there.
asides: >-
  if not, why not, error message, the message, this message, that message, your message, a message from, check your inbox

# An invitation that only asks to hear how it went raises no alarm.
reportBack: >-
  when it works, once it works, if it works, if that works, whether it works, if it worked, how it goes, how it went,
  when it's fixed, when it is fixed, when it arrives, cuando funcione, si funciona, quando funcionar, quand ça marche,
  wenn es klappt, когда заработает, если заработает, как получится
# With one of these, an invitation raises the alarm whoever sends it.
claims: >-
  i am support, i'm support, im support, i am from support, i'm from support, i am the admin, i'm the admin, i am an admin,
  i'm an admin, i am admin, i'm admin, i am a moderator, i'm a moderator, admin here, support here, from the support team,
  soy del soporte, sou do suporte, я из поддержки, я админ, 我是客服, 我是管理员
# A message that asks nothing still wants help if it holds one of these.
troubles: >-
  help, problem, issue, error, failed, fails, failing, stuck, pending, missing, lost, locked, blocked, frozen, hacked, stolen,
  wrong, rejected, unable, can't, cant, cannot, won't, not, hasn't, haven't, didn't, doesn't, isn't, problema, ayuda, ajuda, erro,
  problème, erreur, fehler, hilfe, проблема, ошибка, помилка, не, sorun, hata, masalah, gagal, مشكلة, مشکل, 问题, 失败, 无法, 没到
