# Japanese, model-written, and only in part. English fills any gap.
answers:
  notFound: ドキュメントには回答が見つかりませんでした。
  version: これはバージョン {version} の内容です。
  currentVersion: これは現行バージョンの内容です。
  quotation: これはドキュメントからの引用です。
