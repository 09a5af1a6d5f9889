# Japanese, model-written, and only in part. English fills any gap.
answers:
  notFound: ドキュメントには回答が見つかりませんでした。
  quotation: これはドキュメントからの引用です。
