;;; resolint.el --- Check SAT proofs and CNF formulas with Eglot  -*- lexical-binding: t; -*-

;; Version: 1.0.0
;; Package-Requires: ((emacs "29.1"))

;;; Commentary:

;; Put this file on `load-path' and add (require 'resolint) to your init file.

;;; Code:

(require 'eglot)

(define-derived-mode resolint-mode prog-mode "SAT"
  "Major mode for CNF formulas and their proofs.
The server tells the formats apart by their content."
  (setq-local comment-start "c "
              comment-start-skip "^c\\s-*"
              font-lock-defaults '((("^c.*" . font-lock-comment-face)
                                    ("^p .*" . font-lock-keyword-face)
                                    ("^\\(?:[0-9]+ +\\)?d .*" . 'shadow)
                                    ("\\<0\\>" . font-lock-builtin-face))
                                   t)))

(defun resolint--binary-p ()
  "Whether the buffer has bytes that are no text, and so cannot go to the server."
  (save-excursion
    (goto-char (point-min))
    (skip-chars-forward (string ?^ 0 (unibyte-char-to-multibyte #x80) ?- (unibyte-char-to-multibyte #xff)))
    (or (not (eobp)) (not enable-multibyte-characters))))

(define-derived-mode resolint-binary-mode special-mode "SAT binary"
  "Major mode for binary proofs and packs, which are checked on disk.")

(defun resolint-choose-mode ()
  "Enter `resolint-mode', or `resolint-binary-mode' if the file is no text."
  (if (not (resolint--binary-p))
      (resolint-mode)
    (resolint-binary-mode)
    (message "This file is binary; M-x resolint-check-file checks it on disk")))

(defun resolint--run (command &rest arguments)
  "Run the server's COMMAND on this buffer's file and ARGUMENTS."
  (jsonrpc-async-request
   (or (eglot-current-server) (user-error "The resolint server is not running"))
   :workspace/executeCommand
   (list :command command :arguments (vconcat (list (resolint--uri buffer-file-name)) arguments))
   :timeout nil
   :error-fn (lambda (failure)
               (unless (plist-get (plist-get failure :data) :shown)
                 (message "%s" (plist-get failure :message))))))

(defun resolint--on-disk (command subcommand)
  "Run the server's COMMAND, or for a binary file the program's SUBCOMMAND."
  (if (derived-mode-p 'resolint-mode)
      (resolint--run command)
    (let* ((usual (concat (file-name-sans-extension buffer-file-name) ".cnf"))
           (formula (if (file-exists-p usual) usual (expand-file-name (read-file-name "Formula: " nil nil t)))))
      (compilation-start
       (mapconcat #'shell-quote-argument (list "resolint" subcommand formula buffer-file-name) " ")))))

(defun resolint--uri (file)
  "The URI of FILE."
  (concat "file://" (url-hexify-string (expand-file-name file) url-path-allowed-chars)))

(defun resolint-pair (formula)
  "Check this proof against the file FORMULA."
  (interactive "fFormula: ")
  (resolint--run "resolint.pair" (resolint--uri formula)))

(defun resolint-check-file ()
  "Check this file on disk."
  (interactive)
  (resolint--on-disk "resolint.checkFile" "check"))

(defun resolint-compress-file ()
  "Compress this proof on disk to a new file."
  (interactive)
  (resolint--on-disk "resolint.compressFile" "compress"))

(defun resolint-backbone ()
  "List the variables that this formula forces."
  (interactive)
  (resolint--run "resolint.backbone"))

(defun resolint-diff ()
  "Say what the unsaved edits of this formula change in meaning."
  (interactive)
  (resolint--run "resolint.diff"))

(defun resolint-next-finding (backwards)
  "Go to the next finding, or with a prefix argument BACKWARDS to the previous one."
  (interactive "P")
  (resolint--run "resolint.goToFinding"
                 (list :line (1- (line-number-at-pos nil t)) :character (- (point) (line-beginning-position)))
                 (if backwards t :json-false)))

(add-to-list 'auto-mode-alist
             (cons (rx "." (or "cnf" "gcnf" "dimacs" "lrat" "drat" "frat" "lrup" "drup" "rup" "lpr" "dpr" "pr" "lsr" "dsr"
                               "sr" "trace" "tracecheck" "rpack" "model" "solution")
                       string-end)
                   #'resolint-choose-mode))
(add-to-list 'eglot-server-programs '(resolint-mode "resolint" "lsp"))
(add-hook 'resolint-mode-hook #'eglot-ensure)

(provide 'resolint)
;;; resolint.el ends here
