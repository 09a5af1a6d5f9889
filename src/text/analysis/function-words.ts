/**
 * Articles, pronouns, auxiliaries, question words and the plainest prepositions and conjunctions. Published stop
 * lists also hold words such as "not", "before", "example" and the numerals, which change what a question asks.
 */
export const FUNCTION_WORDS: Readonly<Record<string, string>> = {
  en: `a an the this that these those i me my mine myself we us our ours you your yours he him his she her it its
    itself they them their there here am is are was were be been being do does did doing have has had having can
    could will would shall should may might must what which who whom whose when where why how of in on at to for
    from by with about as into onto upon and or but if then than so because while also just very any some such
    many much please`,
  es: `el la los las lo un una unos unas al del de a en con por para sobre desde hacia entre y e o u pero si que qué
    como cómo cuando cuándo donde dónde cual cuál cuales cuáles quien quién quienes quiénes cuánto cuánta cuántos
    cuántas porque yo tú tu tus él ella ellos ellas usted nosotros me te se nos le les mi mis su sus nuestro
    nuestra este esta esto estos estas ese esa eso esos esas es son soy era eran fue fueron ser sido está están
    estoy estaba estar ha han he hay había haber tiene tienen tengo puedo puede pueden debo debe hago muy también ya
    algún alguna`,
  pt: `o a os as um uma uns umas ao aos à às de do da dos das em no na nos nas num numa por pelo pela pelos pelas
    para pra com sobre desde entre e ou mas se que quê como quando onde qual quais quem quanto quanta quantos
    quantas porque eu tu você vocês ele ela eles elas nós me te lhe meu minha meus minhas seu sua seus suas nosso
    nossa este esta isto estes estas esse essa isso é são sou era foi foram ser sido está estão estou estava estar
    há tem têm tenho ter posso pode podem devo deve faço muito também já algum alguma`,
  fr: `le la les l un une des du de d au aux à a en dans sur par pour avec chez entre et ou mais si que qu qui quoi
    quel quelle quels quelles comment quand où pourquoi combien dont je j tu il elle on nous vous ils elles me m te t
    se s moi lui leur leurs y mon ma mes ton ta tes son sa ses notre nos votre vos ce c cet cette ces cela ça est
    sont suis êtes était être été ai as avez avons ont avait avoir peux puis peut peuvent dois doit faut très aussi
    comme`,
  de: `der die das den dem des ein eine einen einem einer eines in im an am auf aus bei beim mit von vom zu zum zur für
    über um durch und oder aber wenn dass ob als wie was wer wen wem wo wann warum welche welcher welches welchen
    welchem ich du er sie es wir ihr man mich mir dich dir sich uns ihnen mein meine meinen meinem meiner dein
    deine sein seine ihre ihren unser unsere dies diese dieser dieses diesem diesen ist sind bin war waren wird
    werden wurde wurden habe hat haben hatte kann kannst können muss müssen soll sollte gibt auch so sehr da dann
    bitte viel viele`,
  it: `il lo la i gli le l un uno una di d del dello della dei degli delle dell a ad al allo alla ai agli alle all da
    dal dalla dai dall in nel nello nella nei negli nelle nell su sul sulla sui sull con per tra fra e ed o ma se che
    chi cui cosa come quando dove perché qual quale quali quanto quanta quanti quante io tu lui lei noi voi loro mi
    ti si ci ne mio mia miei mie tuo tua suo sua questo questa questi queste quello quella è sono era essere ho ha
    hanno avere posso può possono devo deve faccio anche molto`,
  nl: `de het een van in op aan te bij met voor naar uit over om door en of maar als dan dat die dit deze wat wie waar
    wanneer waarom hoe welk welke hoeveel ik je jij u hij zij ze we wij jullie men me mij mijn jouw uw zijn haar ons
    onze hun zich er hier daar is ben bent was waren wordt worden werd heb hebt heeft hebben had kan kun kunt kunnen
    moet moeten zal zou ook zo`,
  tr: `bir bu şu o ve veya ya ile ama ki de da için gibi göre kadar mı mi mu mü mıyım miyim mısın misin mıdır midir ne
    nedir neden niye nasıl nerede nereden nereye hangi hangisi kim kimdir kaç ben sen biz siz onlar benim senin onun
    bizim sizin bana beni bunu bunun olan olarak ise var çok daha lütfen`,
  id: `yang dan atau tetapi tapi di ke dari untuk dengan pada dalam oleh kepada tentang sebagai ini itu tersebut saya
    aku kamu anda dia ia kami kita mereka apa apakah siapa kapan mana dimana mengapa kenapa bagaimana gimana berapa
    adalah ialah ada akan sudah telah sedang bisa dapat harus jika kalau karena bahwa agar juga sangat sebuah
    seorang para`,
  pl: `i a oraz lub albo ale że czy jak co kto gdzie kiedy dlaczego ile jaki jaka jakie który która które w we z ze na
    do od o po dla przez przy u ja ty on ona my wy oni mi mnie się mój moja moje jego jej ich ten ta to te tego tym
    jest są jestem był była było być ma mam mogę może można jeśli też także bardzo`,
  ru: `и а но или либо что чтобы как когда где куда откуда почему зачем кто кого кому кем чем чего чему сколько какой
    какая какое какие каких каким какую какого каком каков какова каково каковы который которая которое которые
    которых которой которого в во на с со к ко у о об от из за по для при про я ты он она оно мы вы они меня мне нас
    нам вас вам его ее ему ей их им него нее них мой моя мое мои ваш наш свой свою свои своей своих себя это этот
    эта эти этого этой этом этих тот то того том быть был была было были будет есть является можно могу может ли же
    бы если так также тоже очень такое пожалуйста`,
  uk: `і й та а але або чи що щоб як коли де куди звідки чому навіщо хто кого кому чим чого скільки який яка яке які
    яких якого якої яку в у на з із зі до о від за по для при про я ти він вона воно ми ви вони мене мені нас нам вас
    вам його її йому їх їм них мій моя моє мої ваш наш свій свою свої себе це цей ця ці цього цієї цьому той то того
    бути був була було були буде є можна можу може же ж би б якщо так також теж дуже таке`,
  bg: `и а но или че да как кога къде защо кой коя кое кои какво какъв каква какви колко който която което които в във
    на с със към от за по при до аз ти той тя то ние вие те ми ме се си го му им това този тази тези съм е са беше
    бъде ще има мога може трябва ли ако така също много`,
  ar: `في من إلى على عن مع و أو ثم لكن أن إن أنه أنها إذا كما حيث ما ماذا لماذا متى أين كيف كم هل أي هو هي هم هما أنا
    نحن أنت هذا هذه ذلك تلك هؤلاء هناك الذي التي الذين اللذان اللتان كان كانت كانوا يكون تكون تم يتم قد لقد وقد سوف
    يمكن يمكنني يجب له لها لهم لي به بها فيه فيها منه منها عليه عليها إليه عند عندما لدى وهو وهي وفي ومن وكان وكانت
    أيضا`,
  fa: `و در به از که را با برای تا یا اما اگر این آن یک من تو او ما شما آنها خود است هست هستند بود شد شده شود می ها
    های چه چی چرا چگونه چطور کجا کدام چند آیا چیست باید هم نیز`,
  hi: `का के की को में से पर ने और या लेकिन कि तो भी ही यह वह ये वे इस उस इसे इन उन मैं मुझे मेरा मेरी मेरे हम आप अपना
    अपनी अपने है हैं हूँ हूं था थी थे हो होता होती होते क्या कैसे कब कहाँ कहां क्यों कौन किस कितना कितनी कितने जो लिए एक कर करें
    करना करूं सकता सकती सकते गया`,
  zh: `的 了 是 在 和 与 及 或 吗 呢 吧 啊 着 之 也 都 就 而 把 被 对 从 于 为 以 有 我 你 您 他 她 它 我们 你们 他们 我的 这 那 这个 那个 这些 一个
    什么 什麼 怎么 怎麼 怎样 怎么样 如何 为什么 為什麼 哪 哪个 哪些 哪里 哪儿 哪一 谁 誰 多少 几 是否 可以 能 请 请问 嗎 這`,
  ja: `の は が を に へ と で も や か ね よ な て た だ し から まで です ます ですか ますか する した して いる ある こと これ それ この その どの どう
    どこ いつ なぜ だれ 何 私 には では とは について ください でき できる すれ ば いい`,
  ko: `이 그 저 및 또는 그리고 하지만 나 나는 내 제 저는 우리 것 수 무엇 무엇인가요 뭐 뭔가요 어떻게 어디 어디서 어디에 언제 왜 누가 어떤 있나요 있습니다 있는 하나요
    합니다 입니다 인가요`,
  th: `ที่ และ หรือ แต่ ของ ใน กับ จาก โดย เพื่อ ว่า ซึ่ง เป็น คือ มี ได้ จะ ก็ ให้ การ ความ นี้ นั้น ฉัน ผม คุณ เรา เขา อะไร อย่างไร ยัง ไง ทำไม ไหน ที่ไหน ใคร
    ไหม ครับ ค่ะ คะ`,
};
